import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  // A module worker can load each backend only when it is chosen.
  worker: { format: 'es' },
  // The development server would otherwise find the worker's packages late, and reload the page.
  optimizeDeps: { entries: ['worker.js'] },
});
