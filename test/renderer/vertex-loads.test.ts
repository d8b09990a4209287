import { expect, it } from 'vitest';
import { LightType, ShadowCastMode, ShadowType } from '../../interprocess/protocol/index.ts';
import { dryGpu } from '../support/drivers.ts';
import { turn, useStudio } from '../support/studio.ts';

const gpu = dryGpu({ statistics: true });
const studio = useStudio({ env: gpu.env });

// The compiler culls triangles in the shader, so it emits the loads for the position twice: before that and after.
it("AMD's compiler needs at most 12 vector loads for a PBS vertex, and 5 for a solid shadow's", async () => {
  const variants = [
    ['pbsmetallic', []],
    ['pbsmetallic', ['_NORMALMAP', '_EMISSION', '_METALLICGLOSSMAP']],
    ['pbsmetallic', ['_NORMALMAP', '_ALPHATEST_ON']],
    ['pbsspecular', []],
  ];
  for (const [stem, keywords] of variants) {
    studio.place(await studio.material(stem, keywords), {}, { shadowCastMode: ShadowCastMode.On });
  }
  const sun = { type: LightType.Directional, shadowType: ShadowType.Hard };
  studio.space.addLight(studio.space.addTransform({ rotation: turn(45) }), sun);
  await studio.photo({ fov: 60 });

  const vertexShaders = (pattern) =>
    gpu.shaders().filter(({ stage, label }) => stage === 'vertex' && pattern.test(label));
  const exceeds = (most) => (shader) => shader.vectorLoads > most || shader.spills > 0 || shader.scratchBytes > 0;
  const [lit, solidShadows] = [vertexShaders(/^pbs/), vertexShaders(/solid-shadow/)];
  expect(new Set(lit.map(({ label }) => label)).size).toBeGreaterThanOrEqual(variants.length);
  expect(lit.filter(exceeds(12))).toEqual([]);
  expect(solidShadows).not.toEqual([]);
  expect(solidShadows.filter(exceeds(5))).toEqual([]);
});
