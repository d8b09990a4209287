import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { TextureFilterMode } from '../../interprocess/protocol/index.ts';
import { texels } from '../materials/lit.ts';
import { dryGpu, lavapipe } from '../support/drivers.ts';
import { scratchFolder } from '../support/files.ts';
import { useStudio } from '../support/studio.ts';

const anisotropic = (studio, anisoLevel) =>
  texels(
    studio,
    [
      [1, 0, 0, 1],
      [0, 1, 0, 1],
    ],
    1,
    { filterMode: TextureFilterMode.Anisotropic, anisoLevel },
  );

describe('on lavapipe', () => {
  const studio = useStudio({ env: lavapipe() });

  test('a triangle whose corners share one UV has one colour', async () => {
    const mesh = await studio.mesh({
      positions: [-9, -9, 0, 0, 9, -0.5, 9, -9, 0.6],
      uvs: [0.74, 0.3, 0.74, 0.3, 0.74, 0.3],
      indices: [0, 1, 2],
    });
    const material = await studio.material('unlit', ['_TEXTURE'], { _Tex: await anisotropic(studio, 8) }, 2000);
    studio.place(material, {}, { mesh });
    const { floats } = await studio.photo({ fov: 60 });
    // U lies 98% of the way from the red texel's centre to the green one's.
    const expected = [0.02, 0.98, 0, 1];
    expect(floats.filter((value, at) => !(Math.abs(value - expected[at % 4]) < 0.01))).toHaveLength(0);
  });
});

describe('on hardware', () => {
  const samplers = join(scratchFolder(), 'samplers');
  const NODE_OPTIONS = `--import ${new URL('sampler-spy.mjs', import.meta.url)}`;
  const studio = useStudio({ env: { ...dryGpu().env, NODE_OPTIONS, SAMPLERS: samplers } });

  test('a texture gets the anisotropy that it asks for, up to 16', async () => {
    for (const level of [4, 99]) await anisotropic(studio, level);
    expect(new Set(readFileSync(samplers, 'utf8').trim().split('\n'))).toEqual(new Set(['1', '4', '16']));
  });
});
