import lz4 from 'lz4js';
import { compress } from 'lzma1';

// Writes small UnityFS bundles, with only the fields that a reader of shader names meets.

const number = (method, size) => (value) => {
  const bytes = Buffer.alloc(size);
  bytes[method](value);
  return bytes;
};
const [i32, i64] = [number('writeInt32LE', 4), number('writeBigInt64LE', 8)];
const [be16, be32, be64] = [number('writeUInt16BE', 2), number('writeUInt32BE', 4), number('writeBigInt64BE', 8)];
const join = (...parts) => Buffer.concat(parts.flat(9).map((part) => Buffer.from(part)));
const padded = (bytes, multiple) => join(bytes, Buffer.alloc(-bytes.length & (multiple - 1)));
const text = (value) => padded(join(i32(Buffer.byteLength(value)), value), 4);

const BUILT_IN = { first: 155, m_Name: 427, second: 778 };
const leaf = (name, size) => ({ name, size, children: [] });
const record = (name, ...children) => ({ name, size: -1, children });
const list = (name, element) => record(name, { ...record('Array', leaf('size', 4), element), isArray: true });
const string = (name) => list(name, leaf('data', 1));

const SHADER_TREE = record(
  'Base',
  string('m_Name'),
  record('m_ParsedForm', list('m_Props', record('data', string('m_Name'), leaf('m_Type', 4))), string('m_Name')),
);
const ASSET_INFO = record('second', leaf('preloadIndex', 4), record('asset', leaf('m_FileID', 4), leaf('m_PathID', 8)));
const BUNDLE_TREE = record('Base', string('m_Name'), list('m_Container', record('data', string('first'), ASSET_INFO)));

function typeEntry(classId, tree) {
  const rows = [];
  let names = '';
  const visit = ({ name, size, isArray, children }, depth) => {
    const offset = name in BUILT_IN ? BUILT_IN[name] | 0x80000000 : names.length;
    if (offset >= 0) names += `${name}\0`;
    const start = Uint8Array.of(1, 0, depth, isArray ? 1 : 0);
    rows.push(join(start, i32(0), i32(offset), i32(size), i32(rows.length), i32(isArray ? 0x4000 : 0), i64(0n)));
    for (const child of children) visit(child, depth + 1);
  };
  visit(tree, 0);
  return join(i32(classId), Buffer.alloc(19), i32(rows.length), i32(names.length), rows, names, i32(0));
}

/** `shaders` are `{name, path}`; one with no path is a fallback shader. */
export function serializedFile(shaders) {
  const pathId = (index) => -(2n ** 62n) + BigInt(index);
  const entries = shaders.flatMap(({ path }, index) => (path ? join(text(path), i64(0n), i64(pathId(index))) : []));
  const objects = [
    ...shaders.map(({ name }) => join(text(''), i32(1), text('_Color_DEADBEEF'), i32(0), text(name))),
    join(text('bundle'), i32(entries.length), entries),
  ].map((object) => padded(object, 8));
  const types = [typeEntry(48, SHADER_TREE), typeEntry(142, BUNDLE_TREE)];
  const head = join(Buffer.alloc(20), '2019.4.19f1\0', i32(19), '\x01', i32(2), types, i32(objects.length));
  const table = objects.map((object, index) =>
    join(
      i64(pathId(index)),
      [join(objects.slice(0, index)).length, object.length, +(index === shaders.length)].map(i32),
    ),
  );
  const metadata = padded(join(padded(head, 4), table), 16);
  const file = join(metadata, objects);
  join([metadata.length, file.length, 21, metadata.length].map(be32)).copy(file);
  return file;
}

export function packLz4(bytes) {
  const output = Buffer.alloc(lz4.compressBound(bytes.length));
  const length = lz4.compressBlock(bytes, output, 0, bytes.length, new Uint32Array(65536));
  if (length === 0) throw new Error('the test data does not compress');
  return output.subarray(0, length);
}

const CODECS = {
  none: [0, (bytes) => bytes],
  lzma: [1, (bytes) => ((packed) => join(packed.subarray(0, 5), packed.subarray(13)))(compress(bytes, 1))],
  lz4: [2, packLz4],
};

export function unityBundle(content, { codec = 'none', directoryAtEnd = false, claimedSize = content.length } = {}) {
  const [code, pack] = CODECS[codec];
  const data = pack(content);
  const block = join(be32(claimedSize), be32(data.length), be16(code));
  const node = join(be64(0n), be64(BigInt(content.length)), be32(4), 'CAB-0\0');
  const directory = join(Buffer.alloc(16), be32(1), block, be32(1), node);
  const sizes = [directory.length, directory.length, directoryAtEnd ? 0x80 : 0].map(be32);
  const header = padded(join('UnityFS\0', be32(7), '5.x.x\0', '2019.4.19f1\0', be64(0n), sizes), 16);
  return directoryAtEnd ? join(header, data, directory) : join(header, directory, data);
}
