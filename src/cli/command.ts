import { nodePlatform } from '../platform/node.js';
import { main } from './main.js';

/** The bundler fills this in from package.json. */
declare const LSHAPED_VERSION: string;

// With nothing left to do, this spares taking the heap apart.
process.once('beforeExit', () => process.exit());

void main(process.argv.slice(2), nodePlatform, LSHAPED_VERSION);
