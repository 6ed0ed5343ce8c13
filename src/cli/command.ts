import { nodePlatform } from '../platform/node.js';
import { main } from './main.js';

/** The bundler fills this in from package.json. */
declare const LSHAPED_VERSION: string;

void main(process.argv.slice(2), nodePlatform, LSHAPED_VERSION);
