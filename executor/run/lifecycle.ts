// What happens before a laptop run's executors start.
import { randomUUID } from 'node:crypto';
import type { ObjectStore } from '../../storage/object-store.ts';
import type { Machine } from '../machine.ts';
import { surveyOutput } from '../publish/stored-result.ts';
import { admit } from './admission.ts';
import { Claims, hasEnded, holderOf, type FoundClaim } from './claims.ts';
import { fingerprintOf } from './fingerprint.ts';
import { thisProcess } from './local-process.ts';
import type { Job, Run } from './options.ts';
import { BROKEN, openOutput, scratchUri } from './places.ts';

/** Whether a killed run of the same job has work in its scratch that this one can go on with. */
async function canResume(
  { spec }: Job,
  killed: FoundClaim,
  output: ObjectStore,
  { storage }: Machine,
): Promise<boolean> {
  // Several errors advise more executors, and the scratch is cut for those it had.
  if ((spec.executors?.count ?? 0) > killed.executors) return false;
  const scratch = await storage.open(scratchUri({ id: killed.runId, spec }));
  const [broken, { current }] = await Promise.all([scratch.stat(BROKEN), surveyOutput(output)]);
  // A commit is finished by a new run, which checks its files first.
  const isCommitted = current?.runId === killed.runId;
  return broken === undefined && !isCommitted;
}

/** Claims the output. A run of the same job is joined if it is alive, and resumed if it was killed. */
export async function beginLocalRun(
  job: Job,
  executors: number,
  machine: Machine,
  release: string,
): Promise<Run> {
  const output = await openOutput(job, machine.storage);
  const [fingerprint, claims] = await Promise.all([
    fingerprintOf(job, machine),
    new Claims(output).list(),
  ]);
  const holder = holderOf(claims);
  // Another release may take other steps, and would misread the scratch.
  const isSameJob = holder?.local?.release === release && holder.fingerprint === fingerprint;
  const goesOn =
    isSameJob &&
    (!hasEnded(holder.runId, claims) || (await canResume(job, holder, output, machine)));
  const run: Run = goesOn
    ? { ...job, id: holder.runId, executors: holder.executors }
    : { ...job, id: randomUUID(), executors };
  await admit({
    run,
    output,
    machine,
    terms: { local: { ...thisProcess(), release }, fingerprint },
  });
  return run;
}
