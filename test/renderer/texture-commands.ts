import {
  ColorProfile,
  make,
  packedTexture,
  TextureAssetType,
  TextureFilterMode,
  TextureFormat,
} from '../../interprocess/protocol/index.ts';
import { repliesTo, subjectOf } from '../../interprocess/protocol/replies.ts';

/** Sends a command, and resolves with the reply that it is owed. */
export function request({ host }, command) {
  const [expected] = repliesTo(command);
  host.send(command);
  return host.reply(expected.$type, (reply) => subjectOf(reply) === subjectOf(expected));
}

/** Unloads have no reply, so this waits for a later command of the slower lane. */
export async function settle(studio) {
  await request(studio, make.GaussianSplatUploadRaw({ assetId: studio.nextId++ }));
}

/** A linear, point-filtered texture of kind `Texture2D`, `Texture3D` or `Cubemap`, sent command by command. */
export class WireTexture {
  constructor(studio, kind = 'Texture2D') {
    Object.assign(this, { studio, kind, assetId: studio.nextId++ });
    this.value = { texture: packedTexture.pack(TextureAssetType[kind], this.assetId) };
  }

  send(suffix, fields) {
    return request(this.studio, make[`Set${this.kind}${suffix}`]({ assetId: this.assetId, ...fields }));
  }

  sample(fields) {
    return this.send('Properties', { filterMode: TextureFilterMode.Point, applyImmediatelly: true, ...fields });
  }

  async format(fields) {
    await this.sample({});
    await this.send('Format', {
      mipmapCount: 1,
      format: TextureFormat.RGBA32,
      profile: ColorProfile.Linear,
      ...fields,
    });
    return this;
  }

  async data(bytes, fields = {}) {
    const data = this.studio.host.heap.store(Array.isArray(bytes) ? Uint8Array.from(bytes.flat(3)) : bytes);
    await this.send('Data', { data, mipStarts: [0], ...fields });
    this.studio.host.heap.free(data);
    return this;
  }

  unload() {
    this.studio.host.send(make[`Unload${this.kind}`]({ assetId: this.assetId }));
    return settle(this.studio);
  }
}

/** Fills the studio's default photo with a texture, alpha included. */
export async function showTexture(studio, texture, aspect = 1) {
  const material = await studio.material('unlit', ['_TEXTURE'], { _Tex: texture });
  studio.place(material, { scale: [2 * aspect, 2, 1] });
  return material;
}
