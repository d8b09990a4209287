import { defineConfig } from 'vitest/config';

/** By `--mode`. Files that end in `.slow.ts` have npm scripts of their own. */
const TESTS: Record<string, string[]> = {
  // They need no graphics driver, X server or shell, so they run on Windows and macOS too.
  portable: ['test/interprocess/{ring,channel,bootstrap,processes,memory}.test.ts', 'test/install/*.test.ts'],
  slow: ['test/**/*.slow.ts'],
  // They need Monado, which `npm run test:xr` provides.
  xr: ['test/xr/*.monado.ts'],
};

export default defineConfig(({ mode }) => ({
  test: {
    include: TESTS[mode] ?? ['test/**/*.test.ts'],
    setupFiles: ['test/support/scratch-folders.ts'],
    // Shaders compile and run on a software rasteriser, so single tests can be slow.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
}));
