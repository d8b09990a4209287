import type { Gpu } from './gpu.ts';

/** WebGPU pads each row of a texture copy to this many bytes. */
const ROW_ALIGNMENT = 256;

export function paddedRowBytes(rowBytes: number): number {
  return Math.ceil(rowBytes / ROW_ALIGNMENT) * ROW_ALIGNMENT;
}

/** Submits what is recorded, and resolves with one image of a texture: tightly packed, first row first. */
export async function readTexture(
  gpu: Gpu,
  texture: GPUTexture,
  bytesPerPixel: number,
  { mipLevel = 0, layer = 0 }: { mipLevel?: number; layer?: number } = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const width = Math.max(1, texture.width >> mipLevel);
  const height = Math.max(1, texture.height >> mipLevel);
  const rowBytes = width * bytesPerPixel;
  const bytesPerRow = paddedRowBytes(rowBytes);
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const buffer = gpu.memory.createBuffer('transfer', { label: 'readback', size: bytesPerRow * height, usage });
  try {
    const source = { texture, mipLevel, origin: [0, 0, layer] };
    gpu.recorder.encoder.copyTextureToBuffer(source, { buffer, bytesPerRow }, [width, height]);
    gpu.recorder.submit();
    await gpu.waitFor(buffer.mapAsync(GPUMapMode.READ));
    const padded = new Uint8Array(buffer.getMappedRange());
    const pixels = new Uint8Array(rowBytes * height);
    for (let row = 0; row < height; row++) {
      pixels.set(padded.subarray(row * bytesPerRow, row * bytesPerRow + rowBytes), row * rowBytes);
    }
    return pixels;
  } finally {
    gpu.memory.destroy(buffer);
  }
}
