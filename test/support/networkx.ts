import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedFolder } from './cache.ts';

const tool = (name) => fileURLToPath(new URL(`../tools/networkx/${name}`, import.meta.url));

/** A test's time limit, since the first one installs NetworkX. */
export const INSTALL_MS = 600_000;

/** Runs a script of test/tools/networkx, which reads and prints JSON. */
export async function askNetworkX(request, script = 'answers.py') {
  const requirements = tool('requirements.txt');
  const folder = await cachedFolder('networkx', readFileSync(requirements, 'utf8'), (draft) => {
    execFileSync('python3', ['-m', 'venv', draft]);
    execFileSync(join(draft, 'bin/python'), ['-m', 'pip', 'install', '-q', '-r', requirements]);
  });
  const options = { input: JSON.stringify(request), maxBuffer: 2 ** 28 };
  return JSON.parse(execFileSync(join(folder, 'bin/python'), [tool(script)], options));
}
