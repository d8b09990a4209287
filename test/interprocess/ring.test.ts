import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ProtocolError } from '../../interprocess/protocol/errors.ts';
import { checkRingCapacity, RING_HEADER_BYTES, Ring } from '../../interprocess/queue/ring.ts';
import { hasSharedData, readSharedLines } from '../support/files.ts';

const hexOf = (bytes) => bytes && Buffer.from(bytes).toString('hex');
const memoryOf = (hex) => Uint8Array.from(Buffer.from(hex, 'hex')).buffer;
const ticksAt = (milliseconds) => BigInt(milliseconds - Date.parse('0001-01-01T00:00:00Z')) * 10_000n;

function newRing(capacity) {
  const memory = new ArrayBuffer(RING_HEADER_BYTES + capacity);
  return {
    ring: new Ring(memory),
    header: new BigInt64Array(memory, 0, 3),
    firstMessage: new Int32Array(memory, RING_HEADER_BYTES, 2),
    data: new Uint8Array(memory, RING_HEADER_BYTES),
  };
}

function expectUsable({ ring, data }) {
  expect(ring.dequeue()).toBeNull();
  expect(data.every((byte) => byte === 0)).toBe(true);
  expect(ring.enqueue(Uint8Array.of(7, 8))).toBe(true);
  expect(hexOf(ring.dequeue())).toBe('0708');
}

afterEach(() => vi.useRealTimers());

describe.skipIf(!hasSharedData)('official queue images', () => {
  test.each(['our own memory', 'the official image'])('every step matches, starting from %s', (origin) => {
    const cases = readSharedLines('protocol/queue.jsonl');
    expect(cases.length).toBeGreaterThan(10);
    for (const { case: name, capacity, steps } of cases) {
      let memory = new ArrayBuffer(RING_HEADER_BYTES + capacity);
      let ring = new Ring(memory);
      for (const [index, { op, ok, body, image }] of steps.entries()) {
        const where = `${name}, step ${index}`;
        if (op === 'enqueue') expect(ring.enqueue(Buffer.from(body, 'hex')), where).toBe(ok);
        else expect(hexOf(ring.dequeue()), where).toBe(ok ? body : null);
        expect(hexOf(memory), where).toBe(image);
        if (origin === 'our own memory') continue;
        memory = memoryOf(image);
        ring = new Ring(memory);
      }
    }
  });
});

test('a ring behaves as a list with a byte budget', () => {
  const step = fc.option(fc.uint8Array({ maxLength: 300, size: 'max' }), { freq: 2 });
  const footprint = (body) => 8 + Math.ceil(body.length / 8) * 8;
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 120 }), fc.array(step, { maxLength: 120, size: 'max' }), (slots, steps) => {
      const { ring, data } = newRing(slots * 8);
      const reader = new Ring(data.buffer);
      const model = [];
      for (const body of steps) {
        if (body === null) {
          expect(hexOf(reader.dequeue())).toBe(hexOf(model.shift() ?? null));
          continue;
        }
        const fits = [...model, body].reduce((sum, item) => sum + footprint(item), 0) <= slots * 8;
        expect(ring.enqueue(body)).toBe(fits);
        if (fits) model.push(body);
      }
      for (const body of model) expect(hexOf(reader.dequeue())).toBe(hexOf(body));
      expectUsable({ ring, data });
    }),
    { seed: 1, numRuns: 150 },
  );
});

test.each([0, 16, 25, 28, -8, 1e12, Number.NaN])('a capacity of %s is refused', (capacity) => {
  expect(() => checkRingCapacity(capacity)).toThrow(/multiple of 8/);
});

describe('a damaged ring is reported once and then works again', () => {
  test.each([
    ['a negative length', ({ firstMessage }) => firstMessage.set([-1], 1)],
    ['a length beyond what was written', ({ firstMessage }) => firstMessage.set([9], 1)],
    ['a huge length', ({ firstMessage }) => firstMessage.set([2 ** 31 - 1], 1)],
    ['a read offset out of range', ({ header }) => header.set([4096n], 0)],
    ['an unaligned read offset', ({ header }) => header.set([3n], 0)],
    ['a negative write offset', ({ header }) => header.set([-8n], 1)],
    ['more pending than fits', ({ header }) => header.set([120n], 1)],
  ])('%s', (_, damage) => {
    const parts = newRing(64);
    parts.ring.enqueue(Uint8Array.of(1, 2, 3));
    damage(parts);
    expect(() => parts.ring.dequeue()).toThrow(ProtocolError);
    expectUsable(parts);
  });

  test('a message whose writer died half way', () => {
    vi.useFakeTimers();
    const parts = newRing(64);
    parts.ring.enqueue(Uint8Array.of(1, 2, 3));
    parts.firstMessage[0] = 0;
    expect(parts.ring.dequeue()).toBeNull();
    vi.advanceTimersByTime(9999);
    expect(parts.ring.dequeue()).toBeNull();
    parts.ring.enqueue(Uint8Array.of(4));
    vi.advanceTimersByTime(1);
    expect(() => parts.ring.dequeue()).toThrow(/unfinished/);
    expect(hexOf(parts.ring.dequeue())).toBe('04');
    expectUsable(parts);
  });

  test('any bytes at all', () => {
    const word = fc.oneof(fc.constantFrom(0, 1, 2, 8, 16, 56, 64, 120), fc.integer());
    fc.assert(
      fc.property(fc.array(word, { minLength: 24, maxLength: 24 }), (words) => {
        vi.useFakeTimers();
        const parts = newRing(64);
        new Int32Array(parts.data.buffer).set(words);
        for (let look = 0; look < 24; look++) {
          vi.advanceTimersByTime(10_000);
          try {
            expect(parts.ring.dequeue()?.length ?? 0).toBeLessThanOrEqual(56);
          } catch (error) {
            if (!(error instanceof ProtocolError)) throw error;
          }
        }
        expect(parts.ring.enqueue(Uint8Array.of(9))).toBe(true);
        expect(hexOf(parts.ring.dequeue())).toBe('09');
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});

test('a message that is finished late is delivered', () => {
  const { ring, firstMessage } = newRing(64);
  ring.enqueue(Uint8Array.of(1));
  firstMessage[0] = 0;
  expect(ring.dequeue()).toBeNull();
  firstMessage[0] = 2;
  expect(hexOf(ring.dequeue())).toBe('01');
});

test.each([
  ['just under 10 s old holds', 9999, null],
  ['10 s old is taken over', 10_000, '01'],
  ['from before the clock was set back is taken over', -3_600_000, '01'],
])("another reader's lock %s", (_, ageMs, expected) => {
  vi.useFakeTimers();
  const { ring, header } = newRing(64);
  ring.enqueue(Uint8Array.of(1));
  const held = ticksAt(Date.now() - ageMs);
  header[2] = held;
  expect(hexOf(ring.dequeue())).toBe(expected);
  expect(header[2]).toBe(expected ? 0n : held);
});
