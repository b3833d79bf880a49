// Stands in for an executor process. The run's spec lists what each try of each executor does.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const send = (report) => new Promise((sent) => process.send(report, sent));

const acts = {
  async finish() {
    await send({ event: 'finished', summary: { name: 'done' } });
    process.exit(0);
  },
  async fail(exitCode) {
    await send({ event: 'failed', exitCode, message: `fault ${exitCode}` });
    process.exit(exitCode);
  },
  async fill() {
    await send({ event: 'failed', exitCode: 1, message: 'no room', isFull: true });
    process.exit(1);
  },
  async die(round) {
    await send({ event: 'progress', stage: 'pageRank', round });
    process.kill(process.pid, 'SIGKILL');
  },
  exhaust() {
    process.stderr.write('FATAL ERROR: JavaScript heap out of memory\n', () => process.exit(134));
  },
  hang: () => send({ event: 'progress', stage: 'scan' }),
};

process.on('message', ({ run, index, tempDir }) => {
  const tries = readdirSync(tempDir).filter((name) => name.startsWith(`${index}-`)).length;
  writeFileSync(join(tempDir, `${index}-${process.pid}`), '');
  const [act, number] = run.spec[index][tries].split(' ');
  acts[act](Number(number));
});
