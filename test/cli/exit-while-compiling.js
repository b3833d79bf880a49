// Exits just as the heap passes its limit, while many functions wait to be compiled.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { tuneRuntime } from '../../cli/tune-runtime.ts';

const [count, calls, arrays] = process.argv.slice(2).map(Number);
tuneRuntime();
setFlagsFromString('--expose-gc');
runInNewContext('gc')();

const kept = Array.from({ length: arrays }, () => new Array(2000).fill(0.5));
const functions = Array.from({ length: count }, (_, seed) => {
  const step = (_, at) => `sum = (sum * ${at} + row.size) % ${1000 + seed} + row.id.length;`;
  return new Function(
    'row',
    `let sum = 0; ${Array.from({ length: 40 }, step).join('')} return sum`,
  );
});
const row = { size: 1, id: 'a' };
for (let call = 0; call < calls; call++) for (const work of functions) work(row);
kept.push(Buffer.allocUnsafe(48 * 2 ** 20));
process.exit(0);
