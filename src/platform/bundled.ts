// Imported by the entries that an application may bundle for Node. A bundler leaves highs.wasm behind.
import { setSpareLoader } from '../lp/backends/highs/backend.js';

setSpareLoader(async (options) => (await import('./embedded-highs.js')).loadEmbedded(options));
