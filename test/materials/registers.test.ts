// What AMD's compiler makes of the lit shaders, on the dry GPU. With fewer registers, more waves hide memory latency.
// Like the pixel tests, this runs once on each draw path. `--reporter verbose` prints each pipeline's figures.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { configure } from '../lighting/stage.ts';
import { dryGpu } from '../support/drivers.ts';
import { scratchFolder } from '../support/files.ts';
import { useStudio } from '../support/studio.ts';

const PBS_MAPS = ['_NORMALMAP', '_EMISSION', '_DETAIL_MULX2', '_PARALLAXMAP', '_ALPHATEST_ON'];
const TOON_MAPS = [
  'NORMAL_MAP',
  'EMISSION_MAP',
  'OCCLUSION_METALLIC',
  'RAMPMASK_OUTLINEMASK_THICKNESS',
  'VERTEX_COLOR_ALBEDO',
];

const BUDGETS = [
  ['PBS with a normal map', 64, 'pbsmetallic', ['_NORMALMAP']],
  ['PBS with all maps', 64, 'pbsspecular', [...PBS_MAPS, '_SPECGLOSSMAP', '_ALPHAPREMULTIPLY_ON']],
  ['toon with all maps', 96, 'xstoon2.0', TOON_MAPS],
  ['toon with all maps, a matcap and an outline', 96, 'xstoon2.0_outlined', [...TOON_MAPS, 'MATCAP', 'Cutout']],
];

describe.each([4, 1])('with %d samples', (samples) => {
  const config = join(scratchFolder(), 'config.toml');
  writeFileSync(config, `[rendering]\nmsaa = ${samples}\n`);
  const gpu = dryGpu({ statistics: true });
  const studio = useStudio({ env: { ...gpu.env, ANTINODE_CONFIG: config } });

  test.for(BUDGETS)('%s takes at most %d registers', async ([, budget, shader, keywords], { annotate }) => {
    await configure(studio, 'PostProcessingConfig', { ambientOcclusionIntensity: 1 });
    studio.place(await studio.material(shader, keywords));
    await studio.photo();
    await studio.photo({ postProcessing: true, screenSpaceReflections: true });
    const compiled = gpu.shaders().filter(({ label, stage }) => stage === 'fragment' && label.startsWith(`${shader} `));
    const pipelines = compiled.map(({ entryPoint, sampleCount }) => `${entryPoint} ${sampleCount}`);
    expect(pipelines).toEqual(expect.arrayContaining([`fragmentMain ${samples}`, `fragmentWithGBuffer ${samples}`]));
    for (const { entryPoint, registers, instructions, vectorLoads, spills, scratchBytes } of compiled) {
      await annotate(
        `${entryPoint}: ${registers} registers, ${instructions} instructions, ${vectorLoads} vector loads`,
      );
      expect(registers).toBeLessThanOrEqual(budget);
      expect({ spills, scratchBytes }).toEqual({ spills: 0, scratchBytes: 0 });
    }
  });
});
