import { defineConfig } from 'vitest/config';
import everyday from '../../vitest.config.ts';

// These tests need Monado: run them with `npm run test:xr`. Its compositor draws in software, so they take turns.
export default defineConfig({
  // The tests run as root, and must leave nothing in the checkout that its owner cannot replace.
  cacheDir: '/tmp/vitest',
  test: { ...everyday.test, include: ['test/xr/*.monado.ts'], maxWorkers: 1 },
});
