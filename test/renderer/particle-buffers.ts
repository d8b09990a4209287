import { make } from '../../interprocess/protocol/index.ts';
import { request } from './texture-commands.ts';

/** Joins arrays after one odd byte, since the protocol promises no alignment. */
async function send(studio, command, arrays, fields) {
  const parts = [Buffer.alloc(1)];
  const offsets = {};
  for (const [name, array] of Object.entries(arrays)) {
    offsets[`${name}Offset`] = array ? Buffer.concat(parts).length : -1;
    if (array) parts.push(Buffer.from(array.buffer));
  }
  const buffer = studio.host.heap.store(Buffer.concat(parts));
  const { assetId } = await request(studio, command({ assetId: studio.nextId++, buffer, ...offsets, ...fields }));
  studio.host.heap.free(buffer);
  return assetId;
}

const floatsOf = (items, read) => Float32Array.from(items.flatMap(read));
const WHITE = [1, 1, 1, 1];

/** Each is `{ at, size, color, rotation, frame }`. Resolves with the buffer's id. */
export function uploadPoints(studio, points, fields = {}) {
  const arrays = {
    positions: floatsOf(points, ({ at = [0, 0, 0] }) => at),
    rotations: floatsOf(points, ({ rotation = [0, 0, 0, 1] }) => rotation),
    sizes: floatsOf(points, ({ size = 0.5 }) => (Array.isArray(size) ? size : [size, size, size])),
    colors: floatsOf(points, ({ color = WHITE }) => color),
    frameIndexes: points[0]?.frame === undefined ? null : Uint16Array.from(points, ({ frame }) => frame),
  };
  return send(studio, make.PointRenderBufferUpload, arrays, { count: points.length, ...fields });
}

/** `trails` are `[offset, capacity, start, count]`, and points `{ at, size, color }`. */
export function uploadTrails(studio, trails, points, fields = {}) {
  const arrays = {
    trails: Int32Array.from(trails.flat()),
    positions: floatsOf(points, ({ at }) => at),
    colors: floatsOf(points, ({ color = WHITE }) => color),
    sizes: floatsOf(points, ({ size = 0.4 }) => size),
  };
  const counts = { trailsCount: trails.length, trailPointCount: points.length };
  return send(studio, make.TrailRenderBufferUpload, arrays, { ...counts, ...fields });
}
