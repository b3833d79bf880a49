// npm run simulate -- [SEEDS] [FIRST_SEED] [--only one-job|rivals] [--without SAFEGUARD] [--until TEXT]
// That script's flags keep V8 from a full collection for each scanner's untouched memory.
import { parseArgs } from 'node:util';
import { substitute } from './substitutions.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, without: { type: 'string' }, until: { type: 'string' } },
});
const [seeds = 1000, first = 0] = positionals.map(Number);
substitute(values.without);
const KINDS = {
  'one-job': (await import('./schedule.ts')).simulate,
  rivals: (await import('./rivals.ts')).simulateRivals,
};
const kinds = values.only === undefined ? Object.keys(KINDS) : [values.only];

// Traces of expected errors are costly, so they are kept only when one seed is being looked at.
if (seeds > 1) Error.stackTraceLimit = 0;
// The engine would force a collection whenever this one process, which holds every executor, grows.
process.memoryUsage.rss = () => 0;
const tally = {};
let [passed, wrong] = [0, 0];
// With a safeguard taken out, one failure is all that is looked for.
const until = values.until ?? (values.without && '');
let found = false;
for (let seed = first; seed < first + seeds && !found; seed++) {
  for (const kind of kinds) {
    try {
      await KINDS[kind](seed, tally);
      passed++;
    } catch (error) {
      wrong++;
      found ||= until !== undefined && error.message.includes(until);
      console.error(`seed ${seed}, ${kind}: ${error.stack.slice(0, 1500)}`);
    }
  }
}
console.table(tally);
console.log(`${passed} passed, ${wrong} failed`);
process.exitCode = wrong === 0 ? 0 : 1;
