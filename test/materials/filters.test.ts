import { describe, it } from 'vitest';
import { ColorProfile, TextureFilterMode, TextureFormat, TextureWrapMode } from '../../interprocess/protocol/index.ts';
import { expectColor, turn, useStudio } from '../support/studio.ts';

const studio = useStudio();
const FULL = { scale: 2 };
const IN_FRONT = { position: [0, 0, -2], scale: 2 };
const BEHIND = [0.8, 0.4, 0.2];

const floats = (shape, values) =>
  studio.texture({
    ...shape,
    data: Float32Array.from(values.flat()),
    format: TextureFormat.RGBAFloat,
    profile: ColorProfile.Linear,
    sampler: { filterMode: TextureFilterMode.Point, wrapU: TextureWrapMode.Clamp, wrapV: TextureWrapMode.Clamp },
  });

/** Red and green rise from 0 to 1 across the photo, so a colour tells where it was read. */
async function placeRamp() {
  studio.place(await studio.material('debug', ['_UV0']), FULL);
}
/** The middle of the pixel that `at(0, 0)` names. */
const MIDDLE = 0.5 + 1 / 128;

describe('colour filters', () => {
  async function filtered(stem, keywords, properties, behind = BEHIND) {
    const _Tex = await floats({ width: 1, height: 1 }, [[...behind, 1]]);
    studio.place(await studio.material('unlit', ['_TEXTURE'], { _Tex }, 2000), FULL);
    studio.place(await studio.material(stem, keywords, properties), IN_FRONT);
    return (await studio.photo({ size: 8 })).at(0, 0);
  }

  it.each([
    ['invert', { _Lerp: 0.75 }, BEHIND.map((value) => 0.25 * value + 0.75 * (1 - value))],
    ['gamma', { _Gamma: 2 }, [0.64, 0.16, 0.04]],
    ['grayscale', {}, Array(3).fill(0.3 * 0.8 + 0.59 * 0.4 + 0.11 * 0.2)],
    ['posterize', { _Levels: 3 }, [2 / 3, 1 / 3, 1 / 3]],
    ['threshold', { _Threshold: 0.3, _Transition: 0.4 }, [1, 0.25 + 0.2, 0]],
    ['channelmatrix', {}, [0.4, 0.2, 0.8]],
    [
      'channelmatrix',
      { _LevelsR: [1, 1, 0, 0.1], _ClampMin: [0, 0.3, 0, 0], _ClampMax: [2, 2, 0.5, 0] },
      [1.3, 0.3, 0.5],
    ],
    // A third of a turn moves each channel to the next.
    ['hsv', { _HSVOffset: [1 / 3, 0, 0, 0] }, [0.2, 0.8, 0.4]],
    // Hue 20 degrees, saturation 0.75 and value 0.8 become 60 degrees, 0.5 and 0.4.
    ['hsv', { _HSVMul: [3, 1, 0.5, 0], _HSVOffset: [0, -0.25, 0, 0] }, [0.4, 0.4, 0.2]],
    // The wall lies 5 m from the camera.
    ['getdepth', { _Multiply: 0.1, _Offset: 0.2 }, [0.7, 0.7, 0.7]],
  ])('%s with %j', async (stem, properties, expected) => {
    expectColor(await filtered(stem, [], properties), [...expected, 1], 0.004);
  });

  it('getdepth spreads its clip range over black to white', async () => {
    expectColor(await filtered('getdepth', ['CLIP'], { _ClipMin: 4, _ClipMax: 8 }), [0.25, 0.25, 0.25]);
  });

  it('grayscale looks its grey up in a gradient', async () => {
    const _Gradient = await floats(
      { width: 4, height: 1 },
      [0, 1, 2, 3].map((at) => [at / 4, 1, 0, 1]),
    );
    expectColor(await filtered('grayscale', ['GRADIENT'], { _Gradient, _RatioB: 0 }), [0.25, 1, 0]);
  });

  it.each([
    ['lut', [], BEHIND, [3, 1, 0]],
    ['lut', ['SRGB'], BEHIND, [3, 2, 1]],
    ['lut', [], [1.2, 2, 0.2], [2 * 2, 3 * 2, 0]],
    ['lut_perobject', [], [0.6, 0.9, 0.1], [2, 3, 0]],
  ])('%s %j looks %j up', async (stem, keywords, behind, expected) => {
    const cells = Array.from({ length: 64 }, (_, at) => [at % 4, (at >> 2) % 4, at >> 4, 1]);
    const _LUT = await floats({ width: 4, height: 4, depth: 4 }, cells);
    expectColor(await filtered(stem, keywords, { _LUT }, behind), expected, 0.02);
  });
});

describe('filters that move the picture', () => {
  it('pixelate reads the nearest point of its grid', async () => {
    await placeRamp();
    studio.place(await studio.material('pixelate', [], { _Resolution: [4, 2.5, 0, 0] }), IN_FRONT);
    expectColor((await studio.photo()).at(-0.4, 0.4), [0.25, 0.8], 0.004);
  });

  it.each([
    [1, 1 / 4],
    // The wall is 2 m behind, so the spread is halved and no longer reaches the edge.
    [4, 0],
  ])('blur averages a ring that grows over a depth of %d', async (_DepthDivisor, expected) => {
    studio.place(await studio.flat([0, 0, 0]), FULL);
    studio.place(await studio.flat([1, 1, 1]), { position: [1.3, 0, -0.01], scale: 2 });
    studio.place(await studio.material('blur', [], { _Spread: [0.2, 0.2, 0, 0], _DepthDivisor }), IN_FRONT);
    expectColor((await studio.photo()).at(0, 0), [expected]);
  });

  it('refract shifts against the normal', async () => {
    await placeRamp();
    const material = await studio.material('refract', [], { _RefractionStrength: 0.2 });
    // Its normal is (-0.5, 0, -0.87), and then (0, 0.5, -0.87).
    const { transform } = studio.place(material, { ...IN_FRONT, rotation: turn(0, 30) });
    expectColor((await studio.photo()).at(0, 0), [MIDDLE + 0.1, MIDDLE], 0.004);
    studio.space.setPose(transform, { ...IN_FRONT, rotation: turn(30) });
    expectColor((await studio.photo()).at(0, 0), [MIDDLE, MIDDLE - 0.1], 0.004);
  });

  it('refract does not show what stands in front of it', async () => {
    await placeRamp();
    studio.place(await studio.flat([0, 0, 1]), { position: [0.6, 0, -4], scale: 1 });
    const material = await studio.material('refract', [], { _RefractionStrength: 0.2 });
    studio.place(material, { ...IN_FRONT, rotation: turn(0, 30) });
    expectColor((await studio.photo()).at(0, 0), [MIDDLE, MIDDLE, 0], 0.004);
  });
});

describe('copies of the screen', () => {
  async function throughStack(...stems) {
    studio.place(await studio.flat(BEHIND), FULL);
    for (const [at, stem] of stems.entries()) {
      studio.place(await studio.material(stem), { position: [0, 0, -1 - at / 2], scale: 2 });
    }
    return (await studio.photo({ size: 8 })).at(0, 0);
  }
  const INVERTED = BEHIND.map((value) => 1 - value);

  it('are taken anew for each object', async () => {
    expectColor(await throughStack('pixelate_perobject', 'invert', 'pixelate_perobject'), INVERTED);
  });

  it('are taken once for all the shaders that share a name', async () => {
    expectColor(await throughStack('pixelate', 'invert', 'blur'), BEHIND);
  });

  it('are taken at the first use of their own name', async () => {
    studio.place(await studio.material('toonwater', [], {}, 3000), { position: [0.9, 0.9, -0.5], scale: 0.1 });
    expectColor(await throughStack('invert', 'pixelate'), INVERTED);
  });

  it('are taken for each of two objects with one material', async () => {
    studio.place(await studio.flat(BEHIND), FULL);
    const material = await studio.material('gamma', [], { _Gamma: 2 });
    for (const z of [-1, -2]) studio.place(material, { position: [0, 0, z], scale: 2 });
    expectColor(
      (await studio.photo({ size: 8 })).at(0, 0),
      BEHIND.map((value) => value ** 4),
    );
  });
});
