import {
  ColorProfile,
  make,
  packedTexture,
  type SetTexture2DProperties,
  TextureAssetType,
  TextureFilterMode,
  TextureFormat,
  TextureUpdateResultType,
} from '../../interprocess/protocol/index.ts';
import type { WireHost } from './wire-host.ts';

export interface WireTexture {
  width: number;
  height: number;
  /** One level, bottom row first. */
  data: ArrayBufferView;
  /** RGBA32 by default. */
  format?: number;
  /** sRGB by default. */
  profile?: number;
  /** Point filtering and repeat by default. */
  sampler?: Partial<SetTexture2DProperties>;
}

/** Resolves with the packed id that materials use. */
export async function uploadTexture(host: WireHost, assetId: number, texture: WireTexture): Promise<number> {
  const { width, height, format = TextureFormat.RGBA32, profile = ColorProfile.sRGB } = texture;
  const data = host.heap.store(texture.data);
  const answered = (type: number): Promise<unknown> =>
    host.reply('SetTexture2DResult', (reply) => reply.assetId === assetId && (reply.type & type) !== 0);
  host.send(make.SetTexture2DProperties({ assetId, filterMode: TextureFilterMode.Point, ...texture.sampler }));
  host.send(make.SetTexture2DFormat({ assetId, width, height, mipmapCount: 1, format, profile }));
  await answered(TextureUpdateResultType.FormatSet);
  host.send(
    make.SetTexture2DData({ assetId, data, mipMapSizes: [{ x: width, y: height }], mipStarts: [0], flipY: true }),
  );
  await answered(TextureUpdateResultType.DataUpload);
  host.heap.free(data);
  return packedTexture.pack(TextureAssetType.Texture2D, assetId);
}
