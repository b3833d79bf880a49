// What happens before a run's executors start, and after they have ended.
import { createHash, randomUUID } from 'node:crypto';
import type { ObjectStore } from '../../storage/object-store.ts';
import { earlierIdentity } from '../compare/find-result.ts';
import { listSource } from '../sources/source.ts';
import { claimOutput, dropClaims, listClaims, type Claim } from './claims.ts';
import { thisProcess } from './local-process.ts';
import type { Machine } from '../machine.ts';
import type { Job, Run } from './options.ts';
import { filesIn, readSummary } from './output-survey.ts';
import { BROKEN, deleteAll, deleteFolder, scratchUri } from './places.ts';
import { notInput } from './plan.ts';

/**
 * Covers everything that the result depends on, and so not the number of executors. It covers the
 * release too, since another one may take other steps and would misread the scratch.
 */
async function fingerprintOf(
  { name, spec }: Job,
  { storage }: Machine,
  release: string,
): Promise<string> {
  const { edges, nodes, analyses, scratch } = spec;
  const output = { ...spec.output, overwrite: undefined };
  const files = [];
  for (const uri of [edges.uri, nodes?.uri]) {
    if (uri !== undefined) files.push(await listSource(uri, storage, notInput(spec)));
  }
  if (spec.previous) files.push(await earlierIdentity(spec, storage));
  const facts = JSON.stringify([release, name, edges, nodes, analyses, output, scratch, files]);
  return createHash('sha256').update(facts).digest('hex');
}

/** Claims the output. A run of the same job that was killed there is resumed. */
export async function beginLocalRun(
  job: Job,
  executors: number,
  machine: Machine,
  release: string,
): Promise<Run> {
  const { storage } = machine;
  const output = await storage.open(job.spec.output.uri);
  const fingerprint = await fingerprintOf(job, machine, release);
  const holder = (await listClaims(output)).at(-1);
  let run: Run = { ...job, id: randomUUID(), executors };
  if (holder?.local?.fingerprint === fingerprint) {
    const killed = { ...job, id: holder.runId, executors: holder.executors };
    const broken = await (await storage.open(scratchUri(killed))).stat(BROKEN);
    if (broken === undefined) run = killed;
    else await cleanUpRun(killed, machine);
  }
  await claimOutput(run, output, storage, { ...thisProcess(), fingerprint });
  return run;
}

/** Without a summary, neither the run's files nor those it was replacing are a result. */
async function removeUnfinished(output: ObjectStore, claim: Claim): Promise<void> {
  if ((await readSummary(output)) !== undefined) return;
  await deleteAll(output, claim.stale);
  await deleteAll(output, await filesIn(output, [claim]));
}

/** Removes the run's scratch, its claim and any unfinished files; never a result. */
export async function cleanUpRun(run: Run, { storage }: Machine): Promise<void> {
  await deleteFolder(await storage.open(scratchUri(run)));
  const output = await storage.open(run.spec.output.uri);
  const claims = await listClaims(output);
  const holder = claims.at(-1);
  if (holder?.runId === run.id) await removeUnfinished(output, holder);
  const lastOwn = claims.findLastIndex(({ runId }) => runId === run.id);
  await dropClaims(output, storage, claims.slice(0, lastOwn + 1), run.id);
}
