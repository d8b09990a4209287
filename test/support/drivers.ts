import { join } from 'node:path';
import { driverVariables } from '../../bench/drivers.ts';
import { readCounters } from '../../bench/dry-gpu/counters.ts';
import { readShaderStatistics } from '../../bench/dry-gpu/statistics.ts';
import { scratchFolder } from './files.ts';

/** The `env` of a renderer that draws on Mesa's lavapipe. */
export const lavapipe = () => driverVariables('lavapipe');

/**
 * A dry GPU for one renderer, which is started with its `env`. It draws nothing, and what is read back from it is zero.
 * `counters()` gives the driver's totals so far. `shaders()` needs `statistics: true`, and lists what has been compiled.
 */
export function dryGpu({ vramMegabytes, family, statistics = false } = {}) {
  const folder = scratchFolder();
  const countsFile = join(folder, 'counts');
  const statisticsFile = statistics ? join(folder, 'statistics.jsonl') : undefined;
  return {
    env: driverVariables('dry', { vramMegabytes, family, countsFile, statisticsFile }),
    counters: () => readCounters(countsFile),
    shaders: () => readShaderStatistics(statisticsFile),
  };
}
