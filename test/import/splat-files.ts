// Files of one splat.
import { gzipSync } from 'node:zlib';

const rest = Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9].map((value, at) => [`f_rest_${at}`, value]));
const ROW = {
  ...rest,
  opacity: 0,
  x: 1,
  y: 2,
  z: 3,
  scale_0: 0,
  scale_1: 1,
  scale_2: -1,
  f_dc_0: 0.1,
  f_dc_1: 0.2,
  f_dc_2: 0.3,
  rot_0: 0.8,
  rot_1: 0.6,
  rot_2: 0,
  rot_3: 0,
};

export function ply(format, row = ROW) {
  const properties = Object.keys(row).map((name) => `property float ${name}`);
  const header = ['ply', `format ${format} 1.0`, 'element vertex 1', ...properties, 'end_header', ''].join('\r\n');
  const floats = Buffer.from(Float32Array.from(Object.values(row)).buffer);
  if (format === 'binary_big_endian') floats.swap32();
  return Buffer.concat([Buffer.from(header), format === 'ascii' ? Buffer.from(Object.values(row).join(' ')) : floats]);
}

export function spz(version) {
  // 0.6 around x: as a byte, or as 434 511ths of the square root of a half.
  const rotation = version > 2 ? Buffer.from(Uint32Array.of((3 << 30) | (434 << 20)).buffer) : [204, 128, 128];
  const arrays = [[0, 1, 0, 0, 2, 0, 0, 253, 255], [51], [166, 128, 89], [160, 176, 144], rotation].map((each) =>
    Buffer.from(each),
  );
  const header = Buffer.from([...Buffer.from('NGSP'), version, 0, 0, 0, 1, 0, 0, 0, 0, 8, 0, version > 3 ? 5 : 0]);
  if (version < 4) return gzipSync(Buffer.concat([header, ...arrays]));
  // Each Zstandard frame is one block, stored as it is.
  const frames = arrays.map((each) =>
    Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, each.length, each.length * 8 + 1, 0, 0, ...each]),
  );
  const table = Uint32Array.from([
    32,
    0,
    0,
    0,
    ...frames.flatMap(({ length }, at) => [length, 0, arrays[at].length, 0]),
  ]);
  return Buffer.concat([header, Buffer.from(table.buffer), ...frames]);
}
