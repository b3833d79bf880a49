// Decides whether a run may write to its output, and on what terms. Every start of every executor
// is judged afresh, so a claim confers nothing that the manifest in force does not.
import { InputError } from '../../api/errors.ts';
import { SUMMARY } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import type { ObjectStore } from '../../storage/object-store.ts';
import { pause } from '../../storage/timers.ts';
import type { Machine } from '../machine.ts';
import type { Commit, Survey } from '../publish/stored-result.ts';
import { Claims, holderOf, isActive, OutputBusy, type Claim, type FoundClaim } from './claims.ts';
import { findDamaged } from './commit.ts';
import { fingerprintOf } from './fingerprint.ts';
import type { Run } from './options.ts';
import * as outputs from './output-survey.ts';
import { scratchUri } from './places.ts';

/** The run has finished; or it holds the output, perhaps with a commit that only needs finishing. */
export type Admission =
  { summary: Summary } | { claim: Claim; claims: FoundClaim[]; pending?: Commit };

/** What a laptop run adds to its claim. */
export type LocalTerms = Required<Pick<Claim, 'local' | 'fingerprint'>>;

interface Request {
  run: Run;
  output: ObjectStore;
  machine: Machine;
  terms?: LocalTerms;
}

/** How many earlier runs a result remembers, and so keeps from undoing it. */
const REMEMBERED_RUNS = 64;
const TRIES = 20;

function busy(output: ObjectStore, { name, key }: FoundClaim): InputError {
  return new OutputBusy(
    name,
    `another job (${name}) is writing to ${output.uri('')}; wait for it or choose another output. If it is gone for good, delete ${output.uri(key)}`,
  );
}

/** Returns the commit that the run has only to finish: its own, or an earlier one of the same job. */
async function checkRight(
  { run, output, machine }: Request,
  survey: Survey,
  fingerprint?: string,
): Promise<Commit | undefined> {
  const { standing, pending, current } = survey;
  const isOwn = pending?.summary.runId === run.id;
  const isSameJob = pending?.fingerprint !== undefined && pending.fingerprint === fingerprint;
  const damaged = isSameJob && !isOwn && (await findDamaged(output, pending, machine));
  if (damaged && !run.spec.output.overwrite) throw outputs.damagedFile(output, damaged);
  const adopted = isOwn || (isSameJob && !damaged) ? pending : undefined;
  const replacesOne = standing !== undefined || (current !== undefined && adopted === undefined);
  if (replacesOne && !run.spec.output.overwrite) throw outputs.occupied(output, survey);
  return adopted;
}

function lineage(run: Run, claims: FoundClaim[], { standing, commits, staged }: Survey): string[] {
  const earlier = [
    ...claims.toReversed(),
    ...commits.map(({ summary }) => summary),
    ...(typeof standing === 'object' ? [standing] : []),
  ];
  const ids = new Set([
    ...[...earlier, ...staged].map(({ runId }) => runId),
    ...earlier.flatMap(({ supersedes }) => supersedes ?? []),
  ]);
  ids.delete(run.id);
  return [...ids].slice(0, REMEMBERED_RUNS);
}

async function draftClaim(request: Request, claims: FoundClaim[], survey: Survey): Promise<Claim> {
  const { run, output, machine, terms } = request;
  const ours = outputs.footprintOf(run.spec);
  const replaces = outputs.union([
    outputs.resultFootprint(survey, ours),
    ...claims.flatMap((claim) => [claim.replaces, claim.inPlace ?? []].flat()),
  ]);
  const [files, fingerprint] = await Promise.all([
    outputs.filesIn(output, ours),
    terms?.fingerprint ?? fingerprintOf(run, machine),
  ]);
  await checkRight(request, survey, fingerprint);
  const foreign = files.find(({ key }) => !outputs.covers(replaces, key));
  if (foreign !== undefined) throw outputs.inTheWay(output, foreign.key);
  const supersedes = lineage(run, claims, survey);
  const isVacant = survey.standing === undefined && survey.staged.length + claims.length === 0;
  return {
    runId: run.id,
    name: run.name,
    executors: run.executors,
    scratchUri: scratchUri(run),
    fingerprint,
    supersedes,
    inPlace: isVacant ? ours : undefined,
    replaces,
    local: terms?.local,
  };
}

/** Whether the claim was made knowing of the result that is there now. */
function knows({ runId, supersedes }: Claim, { current }: Survey): boolean {
  return current === undefined || current.runId === runId || supersedes.includes(current.runId);
}

/** The run holds the output. A laptop command that is new to it adds a claim, and looks again. */
async function goOn(
  request: Request,
  register: Claims,
  { holder, claims, survey }: { holder: FoundClaim; claims: FoundClaim[]; survey: Survey },
): Promise<Admission | undefined> {
  const { output, terms } = request;
  const { runId, name, executors, scratchUri, supersedes, inPlace, replaces } = holder;
  const pending = await checkRight(request, survey, holder.fingerprint);
  // A commit also looks damaged once another executor has finished it and tidied up.
  const summary = survey.pending && !pending && (await outputs.summaryOfRun(output, runId));
  if (summary) return { summary };
  const own = claims.filter((claim) => claim.runId === runId);
  if (terms === undefined || own.some(({ local }) => local?.pid === terms.local.pid)) {
    return { claim: holder, claims, pending };
  }
  const run = { runId, name, executors, scratchUri, supersedes, inPlace, replaces };
  await register.add({ ...run, ...terms });
  return undefined;
}

/** One look at the output, and one step towards holding it. Undefined if it takes another. */
async function step(request: Request, register: Claims): Promise<Admission | undefined> {
  const { run, output, machine } = request;
  const [claims, survey] = await register.listAndSurvey();
  const { standing, current } = survey;
  if (standing === 'foreign') throw outputs.inTheWay(output, SUMMARY);
  const finished = typeof standing === 'object' ? standing : undefined;
  if (finished?.runId === run.id) return { summary: finished };

  const holder = holderOf(claims);
  const own = claims.filter(({ runId }) => runId === run.id);
  const newer = [current, holder].find((other) => other?.supersedes?.includes(run.id));
  if (newer !== undefined) throw new outputs.SupersededError(output, newer.name);
  if (holder?.runId === run.id && knows(holder, survey)) {
    return goOn(request, register, { holder, claims, survey });
  }
  if (own.length > 0) {
    // It was made on a view of the output that had gone stale.
    for (const { key, version } of own) await output.delete(key, version);
  } else {
    const isOver = holder === undefined || !isAhead(holder, finished);
    if (!isOver && (await isActive(holder, claims, machine.storage))) throw busy(output, holder);
    await register.add(await draftClaim(request, claims, survey));
  }
  return undefined;
}

function isAhead({ runId }: Claim, finished?: Summary): boolean {
  return finished?.runId !== runId && !finished?.supersedes?.includes(runId);
}

/** Makes the run the output's holder, unless it has finished or has no right to the output. */
export async function admit(request: Request): Promise<Admission> {
  const { output } = request;
  const register = new Claims(output);
  let refusal: string | undefined;
  for (let tries = 0; tries < TRIES; tries++) {
    try {
      const admission = await step(request, register);
      if (admission !== undefined) return admission;
    } catch (error) {
      // A look is no snapshot: what seemed to be in the way may be a run's that came meanwhile.
      if (!(error instanceof InputError) || error.message === refusal) throw error;
      refusal = error.message;
    }
    if (tries > 1) await pause(50 * tries, new AbortController().signal);
  }
  throw new Error(
    `could not claim ${output.uri('')} in ${TRIES} tries: other jobs keep claiming it, or the store does not list what it has stored`,
  );
}
