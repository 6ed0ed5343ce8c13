import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/cli.js';

/** A path among the fixtures of the release. */
export const released = (...parts) => join(ROOT, 'test/release/b05a321', ...parts);

export const PROGRAM_FILES = readdirSync(released('program')).map((file) => released('program', file));

/** The released entries, each with the name of its declarations. */
export const ENTRIES = {
  lshaped: 'index',
  'lshaped/browser': 'browser',
  'lshaped/cluster': 'cluster',
  'lshaped/conformance': 'conformance',
};

export const releasedTypes = (entry) => released('types', `${ENTRIES[entry]}.d.ts`);

/** The source of the declarations that package.json names for an entry. Those in dist/ may be stale. */
export function currentTypes(entry) {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  return join(ROOT, exports[entry.replace('lshaped', '.')].types.replace(/^\.\/dist\/types(.*)\.d\.ts$/, 'src$1.ts'));
}

/** Compiles files as a strict application would, with the package's entries where `locate` says. */
export function compile(files, locate) {
  const paths = Object.fromEntries(Object.keys(ENTRIES).map((entry) => [entry, [locate(entry)]]));
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const application = { rootDir: ROOT, noEmit: true, declaration: false, emitDeclarationOnly: false };
  return ts.createProgram(files, { ...options, ...application, paths, typeRoots: [join(ROOT, 'node_modules/@types')] });
}

export const errorsIn = (program, files) =>
  files
    .flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)))
    .map(({ file, messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);

export const resolveAlias = (checker, symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** What a file exports, by name. */
export function exportsOf(program, file) {
  const checker = program.getTypeChecker();
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  return new Map(symbols.map((symbol) => [symbol.name, resolveAlias(checker, symbol)]));
}
