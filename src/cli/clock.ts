/** The command's bundle has this in place of the global, whose first use loads a dozen of Node's modules. */
export const performance = { now: (): number => 1000 * process.uptime() };
