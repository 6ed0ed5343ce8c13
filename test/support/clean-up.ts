// Vitest runs this before each file. The files share their modules, so a hook in scratch.ts would serve only the first.
import { afterAll } from 'vitest';
import { removeScratch } from './scratch.js';

afterAll(removeScratch);
