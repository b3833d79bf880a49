// Compiles each AssemblyScript module to dist/, unless that file is newer than its sources.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync } from 'node:fs';

const MODULES = { scanner: 'executor/load/scanner', kernels: 'executor/kernels' };
const FLAGS = '-O3 --enable simd --runtime stub --noAssert --importMemory --initialMemory 1';

/** The linter and the formatter cannot parse a decorator on a function, so it stands in a comment. */
function readSource(path) {
  if (!existsSync(path)) return null;
  return readFileSync(path, 'utf8').replaceAll(/^\/\/ @inline$/gm, '@inline');
}

const sources = Object.values(MODULES).flatMap((folder) =>
  readdirSync(folder)
    .filter((file) => file.endsWith('.as.ts'))
    .map((file) => `${folder}/${file}`),
);
const inputs = [...sources, 'scripts/build/wasm.js'];

for (const [name, folder] of Object.entries(MODULES)) {
  const target = `dist/${name}.wasm`;
  const builtAt = statSync(target, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (inputs.every((path) => statSync(path).mtimeMs < builtAt)) continue;

  const { default: compiler } = await import('assemblyscript/asc');
  const draft = `${target}.${process.pid}.wasm`;
  mkdirSync('dist', { recursive: true });
  const args = [`${folder}/index.as.ts`, '--outFile', draft, ...FLAGS.split(' ')];
  const { error } = await compiler.main(args, { stderr: process.stderr, readFile: readSource });
  if (error) throw error;
  renameSync(draft, target);
}
