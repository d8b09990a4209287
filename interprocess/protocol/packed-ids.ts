import { ProtocolError } from './errors.ts';

/** An `i32` with a kind in its top bits and an id below. Only -1 means none: other negatives are valid. */
class PackedId {
  constructor(private readonly shift: number) {}

  pack(kind: number, id: number): number {
    if (id < 0) return -1;
    // The official packer keeps the bit below the kind clear.
    if (id >= 1 << (this.shift - 1)) throw new ProtocolError(`id ${id} is too large to pack`);
    return (kind << this.shift) | id;
  }

  kind(packed: number): number {
    return packed >>> this.shift;
  }

  id(packed: number): number {
    return packed & ((1 << this.shift) - 1);
  }
}

/** Kinds are `TextureAssetType`. */
export const packedTexture: PackedId = new PackedId(29);
/** Kinds are `MeshRendererType`. */
export const packedMeshRenderer: PackedId = new PackedId(30);
