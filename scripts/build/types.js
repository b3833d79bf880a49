// Writes the declarations of index.ts, and of the files that those name, to dist/types/.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Importing it instead would have Node scan all of the compiler for its exports.
const ts = createRequire(import.meta.url)('typescript');

const ENTRY = 'index.ts';

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const options = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, '.').options,
  noEmit: false,
  noCheck: true,
  lib: ['lib.es2023.d.ts'],
  types: [],
  declaration: true,
  emitDeclarationOnly: true,
  rootDir: '.',
  outDir: 'dist/types',
};
// No public type comes from a library other than zod, and reading the rest would take seconds.
const host = {
  ...ts.createCompilerHost(options),
  fileExists: (path) => !/node_modules\/(?!zod\/)/.test(path) && ts.sys.fileExists(path),
};
const program = ts.createProgram([ENTRY], options, host);

const sources = new Set([ENTRY]);
for (const source of sources) {
  const { emitSkipped } = program.emit(program.getSourceFile(source), (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, text);
    renameSync(`${path}.${process.pid}`, path);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith('.')) sources.add(join(dirname(source), fileName));
    }
  });
  if (emitSkipped) throw new Error(`cannot write the declarations of ${source}`);
}
