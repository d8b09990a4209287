import {
  type Command,
  make,
  mipStartBytes,
  ProtocolError,
  packedTexture,
  type SharedMemoryBufferDescriptor,
  TextureAssetType,
  TextureFilterMode,
  TextureUpdateResultType,
} from '../../../interprocess/protocol/index.ts';
import type { CommandHandlers, Steps, Work } from '../../host-link.ts';
import type { Backend, Feature } from '../backend.ts';
import { type StoredFormat, storedFormats } from './texture-formats.ts';
import { type Sampling, Textures } from './textures.ts';
import { type TextureDescription, UploadedTexture } from './uploaded-texture.ts';

interface Kind {
  readonly name: string;
  readonly assetType: number;
  result(fields: { assetId: number; type: number; instanceChanged: boolean }): Command;
}

const FLAT: Kind = { name: 'texture', assetType: TextureAssetType.Texture2D, result: make.SetTexture2DResult };
const VOLUME: Kind = { name: '3D texture', assetType: TextureAssetType.Texture3D, result: make.SetTexture3DResult };
const CUBE: Kind = { name: 'cubemap', assetType: TextureAssetType.Cubemap, result: make.SetCubemapResult };

const DEFAULT_SAMPLING: Sampling = { filterMode: TextureFilterMode.Bilinear, anisoLevel: 1 };

interface Entry {
  uploaded: UploadedTexture | null;
  sampling: Sampling;
  /** Waits for the next format command. */
  heldSampling: Sampling | null;
}

interface DataCommand {
  readonly assetId: number;
  readonly highPriority: boolean;
  readonly data: SharedMemoryBufferDescriptor;
}

type Writer = (texture: UploadedTexture, bytes: Uint8Array<ArrayBuffer>) => Steps;

/** `mipStarts` holds a list for each face. */
function levelsWriter(startLevel: number, mipStarts: readonly (readonly number[])[]): Writer {
  return function* (texture, bytes) {
    for (const [face, starts] of mipStarts.slice(0, texture.description.depth).entries()) {
      for (const [index, start] of starts.entries()) {
        if (start < 0) throw new ProtocolError(`level ${startLevel + index} starts at pixel ${start}`);
        yield* texture.write(startLevel + index, face, bytes.subarray(mipStartBytes(texture.block, start)));
      }
    }
  };
}

/** Slices follow one another, and then the next level's, for as long as there is data. */
const writeVolume: Writer = function* (texture, bytes) {
  let at = 0;
  for (let level = 0; level === 0 || (level < texture.texture.mipLevelCount && at < bytes.length); level++) {
    for (let slice = 0; slice < Math.max(1, texture.description.depth >> level); slice++) {
      at += yield* texture.write(level, slice, bytes.subarray(at));
    }
  }
};

/** The 2D textures, 3D textures and cubemaps that the host uploads. */
export class TextureUploads implements Feature {
  /** By `TextureFormat`. */
  readonly formats: ReadonlyMap<number, StoredFormat>;
  private readonly textures: Textures;
  private readonly entries = new Map<number, Entry>();

  constructor(private readonly backend: Backend) {
    this.textures = backend.get(Textures);
    this.formats = storedFormats(backend.gpu.device.features);
  }

  readonly commands: CommandHandlers = {
    SetTexture2DFormat: (set) => this.setFormat(FLAT, set.assetId, { ...set, dimension: '2d', depth: 1 }),
    SetTexture3DFormat: (set) => this.setFormat(VOLUME, set.assetId, { ...set, dimension: '3d' }),
    SetCubemapFormat: (set) =>
      this.setFormat(CUBE, set.assetId, { ...set, dimension: 'cube', width: set.size, height: set.size, depth: 6 }),
    SetTexture2DProperties: (set) => this.setSampling(FLAT, set),
    SetTexture3DProperties: (set) => this.setSampling(VOLUME, set),
    SetCubemapProperties: (set) => this.setSampling(CUBE, set),
    SetTexture2DData: (set) => this.setData(FLAT, set, levelsWriter(set.startMipLevel, [set.mipStarts])),
    SetTexture3DData: (set) => this.setData(VOLUME, set, writeVolume),
    SetCubemapData: (set) => this.setData(CUBE, set, levelsWriter(set.startMipLevel, set.mipStarts)),
    UnloadTexture2D: ({ assetId }) => this.unload(FLAT, assetId),
    UnloadTexture3D: ({ assetId }) => this.unload(VOLUME, assetId),
    UnloadCubemap: ({ assetId }) => this.unload(CUBE, assetId),
  };

  private setFormat(kind: Kind, assetId: number, description: TextureDescription): void {
    this.enqueue(kind, assetId, true, TextureUpdateResultType.FormatSet, (entry) => {
      const { gpu } = this.backend;
      const uploaded = new UploadedTexture(gpu, `${kind.name} ${assetId}`, description, this.formats);
      if (entry.uploaded) gpu.recorder.retire(entry.uploaded.texture);
      entry.uploaded = uploaded;
      entry.sampling = entry.heldSampling ?? entry.sampling;
      entry.heldSampling = null;
    });
  }

  private setSampling(kind: Kind, set: Sampling & { assetId: number; applyImmediatelly: boolean }): void {
    const resultType = set.applyImmediatelly ? TextureUpdateResultType.PropertiesSet : null;
    this.enqueue(kind, set.assetId, true, resultType, (entry) => {
      entry.heldSampling = set.applyImmediatelly ? null : set;
      if (set.applyImmediatelly) entry.sampling = set;
    });
  }

  private setData(kind: Kind, { assetId, highPriority, data }: DataCommand, write: Writer): void {
    this.enqueue(kind, assetId, highPriority, TextureUpdateResultType.DataUpload, ({ uploaded }) => {
      if (!uploaded) throw new ProtocolError('its data came without a usable format');
      return write(uploaded, this.backend.host.memory.bytes(data));
    });
  }

  private unload(kind: Kind, assetId: number): void {
    this.enqueue(kind, assetId, true, null, (entry) => {
      if (entry.uploaded) this.backend.gpu.recorder.retire(entry.uploaded.texture);
      entry.uploaded = null;
      this.entries.delete(packedTexture.pack(kind.assetType, assetId));
    });
  }

  /** Runs a change to one texture, shows materials the outcome, and replies if there is a `resultType`. */
  private enqueue(
    kind: Kind,
    assetId: number,
    isUrgent: boolean,
    resultType: number | null,
    change: (entry: Entry) => Work,
  ): void {
    const { entries, textures } = this;
    const instanceChanged = resultType === TextureUpdateResultType.FormatSet;
    this.backend.host.enqueue({
      asset: `${kind.name} ${assetId}`,
      isUrgent,
      *work(): Steps {
        if (assetId < 0) throw new ProtocolError('its id is negative');
        const id = packedTexture.pack(kind.assetType, assetId);
        const entry = entries.get(id) ?? { uploaded: null, sampling: DEFAULT_SAMPLING, heldSampling: null };
        entries.set(id, entry);
        const steps = change(entry);
        if (steps) yield* steps;
        const image = entry.uploaded?.image;
        if (image) textures.publish(id, image, entry.sampling);
        else textures.withdraw(id);
      },
      reply: () => (resultType === null ? null : kind.result({ assetId, type: resultType, instanceChanged })),
    });
  }
}
