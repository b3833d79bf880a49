// Bundles the command line, the executor process and the library. Each `await import()` becomes a
// chunk of its own, so that a command loads only what it uses.
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

// On the path of every run, where opening their hundreds of files would be the larger cost.
const BUNDLED = [
  'commander',
  'croner',
  'fastest-levenshtein',
  'picomatch',
  'get-east-asian-width',
  'yaml',
  'zod',
];

// A process that started from the previous build may still ask for that build's chunks.
const STALE_CHUNK_MS = 30 * 60_000;

const { dependencies } = JSON.parse(await readFile('package.json', 'utf8'));

// zod's namespace keeps its messages in every language, which is half its size.
const englishOnly = {
  name: 'english-only',
  setup(build) {
    build.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

const { outputFiles } = await build({
  entryPoints: {
    main: 'cli/main.ts',
    'executor-process': 'cli/run/executor-process.ts',
    index: 'index.ts',
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  plugins: [englishOnly],
  // The CommonJS libraries among them call `require` for Node's own modules.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module';\nconst require = makeRequire(import.meta.url);",
  },
  logLevel: 'warning',
  write: false,
});

await mkdir('dist/chunks', { recursive: true });
const isChunk = ({ path }) => path.startsWith(resolve('dist/chunks'));
const chunksFirst = outputFiles.toSorted((a, b) => isChunk(b) - isChunk(a));
for (const { path, contents } of chunksFirst) {
  await writeFile(`${path}.${process.pid}`, contents);
  await rename(`${path}.${process.pid}`, path);
}

for (const name of await readdir('dist/chunks')) {
  const path = join('dist/chunks', name);
  if (!name.endsWith('.js')) continue;
  if (Date.now() - (await stat(path)).mtimeMs > STALE_CHUNK_MS) await rm(path, { force: true });
}
