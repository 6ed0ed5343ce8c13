// npm run bench [-- CORPUS]
await import('./hot-loop.js');
await import('./whole-solves.js');
