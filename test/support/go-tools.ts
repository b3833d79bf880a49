import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { cachedFolder } from './cache.ts';

/** The folder of the programs that test/tools/NAME/go.mod lists as tools, built on first use. */
export function goTool(name, ldflags = '') {
  const cwd = fileURLToPath(new URL(`../tools/${name}/`, import.meta.url));
  const pins = ['go.mod', 'go.sum'].map((file) => readFileSync(cwd + file, 'utf8'));
  return cachedFolder(name, [pins, ldflags], async (folder) => {
    process.stderr.write(`Building ${name} with Go, once\n`);
    // Debugging data and the compiler's garbage collection only cost time.
    const flags = ['-buildvcs=false', '-gcflags=all=-dwarf=false', `-ldflags=-s -w ${ldflags}`];
    const env = { ...process.env, CGO_ENABLED: '0', GOGC: '400' };
    await promisify(execFile)('go', ['build', ...flags, '-o', `${folder}/`, 'tool'], { cwd, env });
  });
}
