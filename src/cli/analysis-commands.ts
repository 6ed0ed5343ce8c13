import type { Command } from 'commander';
import type { Platform } from '../lshaped/platform.js';

export const addAnalysisCommands: (program: Command, platform: Platform) => void = () => undefined;
