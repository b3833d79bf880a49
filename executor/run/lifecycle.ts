// What happens before a laptop run's executors start.
import { randomUUID } from 'node:crypto';
import type { ObjectStore, Storage } from '../../storage/object-store.ts';
import type { Machine } from '../machine.ts';
import { surveyOutput } from '../publish/stored-result.ts';
import { admit } from './admission.ts';
import { Claims, holderOf, isActive, type FoundClaim } from './claims.ts';
import { fingerprintOf } from './fingerprint.ts';
import { thisProcess } from './local-process.ts';
import type { Job, Run } from './options.ts';
import { BROKEN, openOutput, scratchUri } from './places.ts';
import { storedPlan } from './plan.ts';

/** The memory that each of so many executors would get. */
type MemoryShare = (executors: number) => number;

/** A machine's memory can differ a little from one boot to the next. */
const SAME_MEMORY = 1 / 64;

/** Whether the holder, a run of the same job, is alive or has left work to go on with. */
async function canGoOn(
  { spec }: Job,
  claims: FoundClaim[],
  holder: FoundClaim,
  { output, storage, share }: { output: ObjectStore; storage: Storage; share: MemoryShare },
): Promise<boolean> {
  const { runId, executors } = holder;
  const { current, pending } = await surveyOutput(output);
  if (current?.supersedes?.includes(runId)) return false;
  if (await isActive(holder, claims, storage)) return true;
  // A commit is finished by a new run, which checks its files first.
  if (current?.runId === runId) return pending === undefined;
  // Several errors advise more executors, and the scratch is cut for those it had.
  if ((spec.executors?.count ?? 0) > executors) return false;
  const scratch = await storage.open(scratchUri({ id: runId, spec }));
  // So are its buffers for the memory. A plan that cannot be read is the executors' to deal with.
  const planned = (await storedPlan(scratch).catch(() => undefined))?.sizes.memoryBytes;
  if (planned && Math.abs(share(executors) / planned - 1) > SAME_MEMORY) return false;
  return (await scratch.stat(BROKEN)) === undefined;
}

/** Claims the output. A run of the same job is joined if it is alive, and resumed if it was killed. */
export async function beginLocalRun(
  job: Job,
  executors: number,
  machine: Machine,
  release: string,
  share: MemoryShare = () => machine.memoryBytes,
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
    isSameJob && (await canGoOn(job, claims, holder, { output, storage: machine.storage, share }));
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
