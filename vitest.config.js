import { defineConfig } from 'vitest/config';
import { wasmConstants } from './scripts/embed.js';

export default defineConfig({
  define: await wasmConstants(),
  test: { include: ['test/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000, maxWorkers: '100%' },
});
