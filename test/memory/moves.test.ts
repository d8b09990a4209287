import { beforeAll, describe, expect, test } from 'vitest';
import { MipChain } from '../../renderer/backend/assets/mip-chain.ts';
import { BufferPool } from '../../renderer/backend/gpu/buffers.ts';
import { Gpu } from '../../renderer/backend/gpu/gpu.ts';
import { readTexture } from '../../renderer/backend/gpu/readback.ts';
import { until } from '../support/app.ts';
import { MB } from './shortage.ts';

let gpu;
beforeAll(async () => {
  gpu = await Gpu.open();
  gpu.memory.spill.limitBytes = MB;
});

async function readWords({ buffer }, wordCount) {
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const copy = gpu.device.createBuffer({ size: wordCount * 4, usage });
  gpu.recorder.encoder.copyBufferToBuffer(buffer, 0, copy, 0, copy.size);
  gpu.recorder.submit();
  await copy.mapAsync(GPUMapMode.READ);
  return new Uint32Array(copy.getMappedRange().slice(0));
}

describe('a large pool', () => {
  const RANGE = MB / 4;

  /** Runs a pass that fills a range, as skinning does. */
  function computeInto(pool, { start, length }, value) {
    const code = `@group(0) @binding(0) var<storage, read_write> words: array<u32>;
      @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) { words[${start} + id.x] = ${value}; }`;
    const { device, recorder } = gpu;
    const pipeline = device.createComputePipeline({
      layout: 'auto',
      compute: { module: device.createShaderModule({ code }) },
    });
    const entries = [{ binding: 0, resource: { buffer: pool.buffer } }];
    const pass = recorder.compute('fill');
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(length / 64);
  }

  test('moves before it is full, a slice a frame, and keeps all that is written meanwhile', async () => {
    const pool = new BufferPool(gpu, 'pool');
    pool.free(pool.allocate(32 * RANGE));
    const { buffer, capacityWords } = pool;
    expect(capacityWords).toBe(48 * RANGE);
    const expected = new Uint32Array(capacityWords);
    const store = (method, start, length, value) => {
      expected.fill(value, start, start + length);
      pool[method](start, expected.slice(start, start + length));
    };
    const computed = pool.allocate(RANGE);
    for (let index = 1; index < 37; index++) store('write', pool.allocateForUploads(RANGE).start, RANGE, index);

    let frame = 0;
    for (; pool.buffer === buffer; frame++) {
      // Behind the move, across its front, and ahead of it.
      for (const start of [RANGE + frame * 100, (12 + frame * 8) * RANGE - 30, 36 * RANGE + frame * 100]) {
        if (start > 37 * RANGE) continue;
        store('upload', start, 40, 100 + frame);
        store('write', start + 20, 40, 200 + frame);
      }
      computeInto(pool, computed, 300 + frame);
      expected.fill(300 + frame, computed.start, computed.start + computed.length);
      gpu.recorder.submit();
      pool.continueGrowing();
      expect(frame).toBeLessThan(10);
    }
    // 33 MB are left after the last write, and a frame moves 8.
    expect(frame).toBeGreaterThanOrEqual(5);
    expect(pool.capacityWords).toBe(72 * RANGE);
    const words = await readWords(pool, capacityWords);
    expect(words.findIndex((word, index) => word !== expected[index])).toBe(-1);
  });

  test('keeps ahead of uploads that come with no frame between them', async () => {
    const pool = new BufferPool(gpu, 'pool');
    pool.free(pool.allocate(16 * RANGE));
    const { encoder } = gpu.recorder;
    const prototype = Object.getPrototypeOf(encoder);
    const { copyBufferToBuffer } = prototype;
    let mostBytes = 0;
    prototype.copyBufferToBuffer = function (...args) {
      mostBytes = Math.max(mostBytes, args[4]);
      copyBufferToBuffer.apply(this, args);
    };
    for (let index = 0; index < 60; index++) {
      pool.write(pool.allocateForUploads(RANGE).start, new Uint32Array(RANGE).fill(index));
    }
    prototype.copyBufferToBuffer = copyBufferToBuffer;
    expect(mostBytes).toBe(4 * MB);
    const words = await readWords(pool, 60 * RANGE);
    expect(words.findIndex((word, index) => word !== Math.floor(index / RANGE))).toBe(-1);
  });
});

test.each([
  ['2d', 6],
  ['3d', 8],
])(
  'each layer of a %s texture comes back from system memory, with a write that overtook it',
  async (dimension, depth) => {
    const usage = GPUTextureUsage.COPY_SRC | GPUTextureUsage.COPY_DST;
    const chain = new MipChain(gpu, { size: [12, 12, depth], dimension, mipLevelCount: 3, format: 'r8unorm', usage });
    const images = [0, 1, 2].flatMap((level) =>
      Array.from({ length: dimension === '3d' ? depth >> level : depth }, (_, layer) => {
        const side = 12 >> level;
        return {
          level,
          layer,
          side,
          pixels: Uint8Array.from({ length: side * side }, (_, at) => at + layer * 7 + level * 50),
        };
      }),
    );
    for (const { level, layer, side, pixels } of images)
      chain.write(level, { pixels, bytesPerRow: side, origin: [0, 0, layer], extent: [side, side] });
    chain.shrink(2);
    expect([chain.texture.width, chain.isAtRest]).toEqual([3, false]);
    chain.write(0, { pixels: Uint8Array.of(251, 252), bytesPerRow: 1, origin: [5, 2, 1], extent: [1, 2] });
    images[1].pixels[2 * 12 + 5] = 251;
    images[1].pixels[3 * 12 + 5] = 252;
    await until(() => chain.isAtRest);
    Array.from(chain.grow(0));
    for (const { level, layer, pixels } of images)
      expect(await readTexture(gpu, chain.texture, 1, { mipLevel: level, layer })).toEqual(pixels);
    expect(gpu.memory.spill.usedBytes).toBe(0);
  },
);
