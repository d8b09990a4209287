import { readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { interprocessDirectory, MappedFile } from '../../interprocess/memory/mapped-file.ts';
import { RangeAllocator } from '../../interprocess/memory/range-allocator.ts';
import { SharedHeap } from '../../interprocess/memory/shared-heap.ts';
import { SharedViews } from '../../interprocess/memory/shared-views.ts';
import { ProtocolError } from '../../interprocess/protocol/errors.ts';
import { scratchFolder } from '../support/files.ts';

const MIB = 2 ** 20;

test('the range allocator matches first fit over a map of cells', () => {
  const step = fc.tuple(
    fc.constantFrom('allocate', 'allocate', 'free', 'free', 'grow'),
    fc.integer({ min: 1, max: 24 }),
  );
  fc.assert(
    fc.property(fc.nat(64), fc.array(step, { maxLength: 100, size: 'max' }), (capacity, steps) => {
      const ranges = new RangeAllocator(capacity);
      const cells = Array(capacity).fill('.');
      const live = [];
      for (const [action, size] of steps) {
        if (action === 'grow') {
          cells.push(...'.'.repeat(size));
          ranges.grow(cells.length);
        } else if (action === 'allocate') {
          const start = cells.join('').indexOf('.'.repeat(size));
          expect(ranges.allocate(size)).toBe(start);
          if (start < 0) continue;
          cells.fill('#', start, start + size);
          live.push([start, size]);
        } else if (live.length > 0) {
          const [[start, length]] = live.splice(size % live.length, 1);
          cells.fill('.', start, start + length);
          ranges.free(start, length);
        }
        expect(ranges.used).toBe(cells.filter((cell) => cell === '#').length);
      }
    }),
    { seed: 3, numRuns: 200 },
  );
});

describe('a heap and its views', () => {
  let heap;
  let views;
  let freed;
  const files = () => readdirSync(interprocessDirectory()).filter((name) => name.startsWith('heap_'));

  beforeEach(() => {
    freed = [];
    views = new SharedViews('heap');
    heap = new SharedHeap('heap', (bufferId) => {
      freed.push(bufferId);
      views.free(bufferId);
    });
  });
  afterEach(() => {
    views.close();
    heap.close();
    expect(files()).toEqual([]);
  });

  test('both sides see the same aligned bytes, in a private file', () => {
    heap.store(Uint8Array.of(1, 2, 3));
    const descriptor = heap.store(Float32Array.of(0, 1.5, -2).subarray(1));
    expect(descriptor).toMatchObject({ offset: 16, length: 8 });
    expect(views.view(descriptor).getFloat32(4, true)).toBe(-2);
    views.bytes(descriptor).fill(9);
    expect([...heap.bytes(descriptor)]).toEqual(Array(8).fill(9));
    if (process.platform !== 'win32')
      expect(statSync(join(interprocessDirectory(), 'heap_0.qu')).mode & 0o777).toBe(0o600);
  });

  test('an empty range names a buffer that stays', () => {
    const empty = heap.allocate(0);
    heap.free(empty);
    heap.free(heap.allocate(100));
    expect(empty).toEqual({ bufferId: 0, bufferCapacity: 8 * MIB, offset: 0, length: 0 });
    expect(files()).toEqual(['heap_0.qu']);
  });

  test('a large range has a buffer of its own, and views of it empty when it goes', () => {
    const large = heap.allocate(9 * MIB);
    const seen = views.bytes(large);
    expect(heap.allocate(1).bufferId).not.toBe(large.bufferId);
    heap.free(large);
    expect(freed).toEqual([large.bufferId]);
    expect(seen.length).toBe(0);
    expect(() => views.bytes(large)).toThrow(ProtocolError);
  });

  test('a burst gives its buffers back, and steady use creates none', () => {
    for (const range of Array.from({ length: 6 }, () => heap.allocate(5 * MIB))) heap.free(range);
    expect(files()).toEqual(['heap_0.qu', 'heap_1.qu']);
    for (let frame = 0; frame < 10; frame++) {
      for (const range of [heap.allocate(5 * MIB), heap.allocate(5 * MIB)]) heap.free(range);
    }
    expect(freed).toEqual([2, 3, 4, 5]);
  });

  test.each([
    [{ offset: -1 }, /outside/],
    [{ length: -1 }, /outside/],
    [{ offset: 8 * MIB - 3 }, /outside/],
    [{ offset: 2 ** 31 - 1, length: 2 ** 31 - 1 }, /outside/],
    [{ bufferId: 77 }, /heap_4D\.qu/],
    [{ bufferCapacity: 0 }, /capacity of 0/],
    [{ bufferCapacity: 16 * MIB }, /has 8388608 bytes/],
  ])('the descriptor %o is refused', (change, message) => {
    const read = () => views.bytes({ ...heap.allocate(4), ...change });
    expect(read).toThrow(ProtocolError);
    expect(read).toThrow(message);
  });
});

test('a mapped file stays inside its folder', () => {
  expect(() => new MappedFile('../escape', 64, true)).toThrow(/path separator/);
  // Making a link takes a privilege there.
  if (process.platform === 'win32') return;
  const target = join(scratchFolder(), 'precious');
  writeFileSync(target, 'text');
  symlinkSync(target, join(interprocessDirectory(), 'link.qu'));
  expect(() => new MappedFile('link', 64, true)).toThrow(/cannot open shared memory/);
  expect(statSync(target).size).toBe(4);
});
