import { toHalf } from '../../interprocess/binary/half-float.ts';
import {
  GaussianColorFormat,
  GaussianSplatRendererStateRow,
  make,
  TextureFormat,
} from '../../interprocess/protocol/index.ts';
import { request, WireTexture } from './texture-commands.ts';

const SH_CONSTANT = 1 / (2 * Math.sqrt(Math.PI));
const BOUNDS = { center: { x: 0, y: 0, z: 0 }, extents: { x: 2, y: 2, z: 2 } };

/** `color` is sRGB. `harmonics` gives the RGB of some of the 15 terms after the constant one. */
function complete({
  at = [0, 0, 0],
  scale = 0.2,
  rotation = [0, 0, 0, 1],
  color = [1, 1, 1],
  opacity = 1,
  harmonics = {},
}) {
  return {
    at,
    rotation,
    color,
    opacity,
    scale: Array.isArray(scale) ? scale : [scale, scale, scale],
    base: color.map((channel) => (channel - 0.5) / SH_CONSTANT),
    terms: Array.from({ length: 15 }, (_, term) => harmonics[term] ?? [0, 0, 0]),
  };
}

async function send(studio, command, arrays, fields) {
  const { heap } = studio.host;
  const buffers = Object.entries(arrays).map(([name, array]) => [`${name}Buffer`, heap.store(array)]);
  const upload = command({ assetId: studio.nextId++, bounds: BOUNDS, ...Object.fromEntries(buffers), ...fields });
  const reply = await request(studio, upload);
  for (const [, descriptor] of buffers) heap.free(descriptor);
  return reply;
}

const floats = (values) => Float32Array.from(values.flat());

/** Resolves with the `GaussianSplatResult`. */
export function uploadRaw(studio, described, fields = {}) {
  const splats = described.map(complete);
  const arrays = {
    positions: floats(splats.map(({ at }) => at)),
    rotations: floats(splats.map(({ rotation }) => rotation)),
    scales: floats(splats.map(({ scale }) => scale)),
    colors: floats(splats.map(({ base, terms }) => [base, ...terms].flat())),
    alphas: floats(splats.map(({ opacity }) => opacity)),
  };
  return send(studio, make.GaussianSplatUploadRaw, arrays, { splatCount: splats.length, ...fields });
}

/** Shares from 0 to 1 as fields of the given widths, lowest first. */
function packed(shares, widths) {
  return widths.reduceRight((sum, width, index) => sum * 2 ** width + Math.round(shares[index] * (2 ** width - 1)), 0);
}

/** Ranges that differ from chunk to chunk and from axis to axis. */
function rangesOf(chunk) {
  const widened = (low, high, count) => Array.from({ length: count }, (_, axis) => [low - (axis + chunk) / 16, high]);
  return {
    color: [...widened(-2, 2, 3), [0, 1]],
    position: widened(-0.5, 0.5, 3),
    scale: widened(0.6875, 0.875, 3).map(([low, high]) => [(low + 0.6875) / 2, high]),
    sh: widened(-0.25, 0.5, 3),
  };
}

const sharesOf = (values, ranges) =>
  values.map((value, axis) => (value - ranges[axis][0]) / (ranges[axis][1] - ranges[axis][0]));
const halves = (values) => Uint16Array.from(values.flat(2), toHalf);
const join = (arrays) => Buffer.concat(arrays.map(({ buffer }) => Buffer.from(buffer)));

/** By `GaussianVectorFormat`. */
const VECTOR_WRITERS = [
  (_, exact) => floats(exact),
  (shares) => Uint16Array.from(shares, (share) => Math.round(share * 65_535)),
  (shares) => Uint32Array.of(packed(shares, [11, 10, 11])),
  (shares) => Uint16Array.of(packed(shares, [6, 5, 5])),
];

/** By `GaussianColorFormat`. */
const COLOR_WRITERS = [
  ({ base, opacity }) => floats([base, opacity]),
  ({ base, opacity }) => halves([base, opacity]),
  ({ base, opacity }, ranges) => {
    const squared = 0.5 + 2 * (opacity - 0.5) * Math.abs(opacity - 0.5);
    return Uint32Array.of(packed(sharesOf([...base, squared], ranges.color), [8, 8, 8, 8]));
  },
  () => new Uint8Array(0),
];

/** By `GaussianSHFormat`. */
const SH_WRITERS = [
  ({ terms }) => halves([terms, 0, 0, 0]),
  ({ terms }, { sh }) => Uint32Array.from(terms, (term) => packed(sharesOf(term, sh), [11, 10, 11])),
  ({ terms }, { sh }) => Uint16Array.from([...terms, [0, 0, 0]], (term) => packed(sharesOf(term, sh), [5, 6, 5])),
];

function smallestThree(rotation) {
  const largest = rotation.findIndex((part) => Math.abs(part) === Math.max(...rotation.map(Math.abs)));
  const others = rotation.filter((_, index) => index !== largest).map((part) => part * Math.sign(rotation[largest]));
  return Uint32Array.of(packed([...others.map((part) => part * Math.SQRT1_2 + 0.5), largest / 3], [10, 10, 10, 2]));
}

/** The renderer takes the colours from a texture of any format, so this one is not compressed. */
async function colorTexture(studio, splats) {
  const pixels = new Uint8ClampedArray(2048 * 16 * 4);
  for (const [index, { color, opacity }] of splats.entries()) {
    const bits = (index % 256).toString(2).padStart(8, '0');
    const [y, x] = [0, 1].map((first) => Number.parseInt([0, 2, 4, 6].map((bit) => bits[first + bit]).join(''), 2));
    pixels.set(
      [...color, opacity].map((value) => value * 255),
      (y * 2048 + (index >> 8) * 16 + x) * 4,
    );
  }
  const texture = await new WireTexture(studio).format({ width: 2048, height: 16, format: TextureFormat.RGBA32 });
  return (await texture.data(pixels)).assetId;
}

/** `fields` holds the formats. A clustered upload gets one cluster for each splat, in reverse. */
export async function uploadEncoded(studio, described, fields) {
  const { positionsFormat = 0, scalesFormat = 0, colorsFormat = 0, shFormat = 0 } = fields;
  const splats = described.map(complete);
  const each = (write) => join(splats.map((splat, index) => write(splat, rangesOf(index >> 8))));
  const chunks = Array.from({ length: Math.ceil(splats.length / 256) }, (_, chunk) => rangesOf(chunk));
  const clusters = splats.toReversed().map(SH_WRITERS[0]);
  const arrays = {
    positions: each(({ at }, { position }) => VECTOR_WRITERS[positionsFormat](sharesOf(at, position), at)),
    scales: each(({ scale }, ranges) =>
      VECTOR_WRITERS[scalesFormat](
        sharesOf(
          scale.map((size) => size ** 0.125),
          ranges.scale,
        ),
        scale,
      ),
    ),
    rotations: each(({ rotation }) => smallestThree(rotation)),
    colors: each(COLOR_WRITERS[colorsFormat]),
    sh: SH_WRITERS[shFormat]
      ? each(SH_WRITERS[shFormat])
      : join([...clusters, Uint16Array.from(splats.keys()).reverse()]),
    chunks: join(
      chunks.flatMap(({ color, position, scale, sh }) => [halves(color), floats(position), halves(scale), halves(sh)]),
    ),
  };
  return send(studio, make.GaussianSplatUploadEncoded, arrays, {
    splatCount: splats.length,
    chunkCount: chunks.length,
    shIndexesOffset: splats.length * 96,
    texture2DtextureAssetId: colorsFormat === GaussianColorFormat.BC7 ? await colorTexture(studio, splats) : -1,
    ...fields,
  });
}

/** Returns the transform. */
export function placeSplats({ space }, { assetId }, state = {}, pose = {}) {
  const transform = space.addTransform(pose);
  space.push('gaussianSplatRenderersUpdate', 'states', GaussianSplatRendererStateRow, {
    renderableIndex: space.add('gaussianSplatRenderersUpdate', transform),
    gaussianSplatAssetId: assetId,
    sizeScale: 1,
    opacityScale: 1,
    maxSHOrder: 3,
    ...state,
  });
  return transform;
}
