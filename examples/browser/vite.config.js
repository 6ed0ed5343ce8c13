import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  // A module worker can load each backend only when it is chosen.
  worker: { format: 'es' },
  // HiGHS finds its WebAssembly beside its own script, which the development server must therefore not move.
  optimizeDeps: { entries: ['worker.js'], exclude: ['highs'] },
  // Its script names a module of Node, in a branch that a browser never takes.
  build: { rolldownOptions: { external: [/^node:/] } },
});
