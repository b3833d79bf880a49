import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { NO_COMPILER_THREADS } from '../../cli/tune-runtime.ts';

const SCRIPT = fileURLToPath(new URL('exit-while-compiling.js', import.meta.url));
const HUNG_AFTER_MS = 30_000;

const [, entrypoint] = /^ENTRYPOINT (.*)$/m.exec(readFileSync('Dockerfile', 'utf8'));
const podFlags = JSON.parse(entrypoint).slice(1, -1);

test('pods start Node as the executors of a laptop do', () => {
  expect(podFlags).toEqual(NO_COMPILER_THREADS);
});

test.each([
  ['baseline', 400, 10],
  ['optimising', 60, 700],
])('an executor exits though its %s compiler has work', (_, functions, calls) => {
  for (const arrays of [0, 600, 1200]) {
    const args = [...NO_COMPILER_THREADS, SCRIPT, functions, calls, arrays].map(String);
    const options = { timeout: HUNG_AFTER_MS, killSignal: 'SIGKILL' };
    expect(spawnSync(process.execPath, args, options)).toMatchObject({ status: 0 });
  }
});

test('incremental marking stays on while any compiler has a thread', () => {
  // The tag is a hash of V8's flags.
  const probe = `
    import v8 from 'node:v8';
    import { tuneRuntime } from './cli/tune-runtime.ts';
    tuneRuntime();
    const tuned = v8.cachedDataVersionTag();
    v8.setFlagsFromString('--incremental-marking');
    console.log(v8.cachedDataVersionTag() === tuned ? 'on' : 'off');`;
  const marking = (flags) =>
    `${spawnSync(process.execPath, [...flags, '--input-type=module', '-e', probe]).stdout}`.trim();
  expect([[], NO_COMPILER_THREADS.slice(1), NO_COMPILER_THREADS].map(marking)).toEqual([
    'on',
    'on',
    'off',
  ]);
});
