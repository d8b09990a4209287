/** What the host has set on a material or a property block, by property name. */
export class PropertySet {
  readonly values = new Map<string, Float32Array>();
  /** Packed ids. */
  readonly textures = new Map<string, number>();
  shaderId = -1;
  /** Negative for the shader's own. */
  renderQueue = -1;

  setValue(name: string, source: DataView, byteOffset: number, floatCount: number): void {
    let floats = this.values.get(name);
    if (floats?.length !== floatCount) {
      floats = new Float32Array(floatCount);
      this.values.set(name, floats);
    }
    for (let index = 0; index < floatCount; index++) floats[index] = source.getFloat32(byteOffset + index * 4, true);
  }
}
