// Removes what runs leave behind, and never a result: neither one that stands nor a commit.
import type { ObjectStore, Storage } from '../../storage/object-store.ts';
import type { Machine } from '../machine.ts';
import { commitKey, findResult, surveyOutput, type Survey } from '../publish/stored-result.ts';
import { Claims, hasEnded, holderOf, inScratchOf, type Claim, type FoundClaim } from './claims.ts';
import { Committer } from './commit.ts';
import { isRunning, thisProcess } from './local-process.ts';
import type { Run } from './options.ts';
import { filesIn, footprintOf } from './output-survey.ts';
import { deleteAll, deleteFolder, openOutput, scratchUri } from './places.ts';

/** The run whose summary stands, and those before it. */
function pastRuns({ standing }: Survey): string[] {
  return typeof standing === 'object' ? [standing.runId, ...(standing.supersedes ?? [])] : [];
}

/** A claim that a commit has superseded must go too, or it would hold the output again. */
function outdoneRuns(survey: Survey): string[] {
  return [...pastRuns(survey), ...(survey.pending?.summary.supersedes ?? [])];
}

/** Commits go first, so that none is left without its files. Deletes by version survive a power cut. */
async function removeStaged(output: ObjectStore, survey: Survey, runs: string[]): Promise<void> {
  const staged = survey.staged.filter(({ runId }) => runs.includes(runId));
  const commits = staged.filter(({ key, runId }) => key === commitKey(runId));
  await deleteAll(output, commits);
  await deleteAll(
    output,
    staged.filter((object) => !commits.includes(object)),
  );
}

function hasCommitted({ commits }: Survey, runId: string): boolean {
  return commits.some(({ summary, madeBy }) => summary.runId === runId || madeBy === runId);
}

/** Frees the room taken by the runs whose claims a new holder has superseded. */
export async function clearSuperseded(
  output: ObjectStore,
  storage: Storage,
  holder: Claim,
  claims: FoundClaim[],
): Promise<void> {
  const superseded = claims.filter(({ runId }) => holder.supersedes.includes(runId));
  if (superseded.length === 0) return;
  for (const claim of superseded) await inScratchOf(claim, storage, deleteFolder);
  // One that has only stalled may be about to commit what it has staged.
  const ended = superseded.map(({ runId }) => runId).filter((runId) => hasEnded(runId, claims));
  const survey = await surveyOutput(output);
  await removeStaged(
    output,
    survey,
    ended.filter((runId) => !hasCommitted(survey, runId)),
  );
}

/** Files that a run wrote straight to their places, and that no result has taken up. */
async function removeUnfinished(run: Run, output: ObjectStore, claim?: Claim): Promise<void> {
  const footprint = footprintOf(run.spec);
  // Listed first, so that the files of a run that comes after the checks cannot be among them.
  const files = await filesIn(output, claim?.inPlace ?? { ...footprint, files: [] });
  if (files.length === 0) return;
  const claims = await new Claims(output).list();
  const { standing, current } = await findResult(output);
  if (claims.some(({ runId, inPlace }) => inPlace && runId !== run.id)) return;
  if ((standing ?? current) === undefined && claim?.inPlace) return deleteAll(output, files);
  // A request that was under way when a newer run took over has left a part in its result.
  if (!current?.supersedes?.includes(run.id)) return;
  const listed = new Set([
    ...current.files,
    ...(typeof standing === 'object' ? standing.files : []),
  ]);
  await deleteAll(
    output,
    files.filter(({ key }) => !listed.has(key)),
  );
}

/**
 * Removes the run's scratch, its claim and any files that it has not committed. `meanwhile` runs
 * while the output is looked at, before anything else is deleted.
 */
export async function cleanUpRun(
  run: Run,
  machine: Machine,
  meanwhile?: () => Promise<void>,
): Promise<void> {
  const { storage } = machine;
  const output = await openOutput(run, storage);
  const [claims, first] = await Promise.all([
    new Claims(output).list(),
    surveyOutput(output),
    meanwhile?.(),
  ]);
  let survey = first;
  const own = claims.filter(({ runId }) => runId === run.id);
  if (!pastRuns(survey).includes(run.id)) {
    const twins = own.filter(
      ({ local }) => local && local.pid !== thisProcess().pid && isRunning(local),
    );
    if (twins.length > 0)
      return deleteAll(
        output,
        own.filter((claim) => !twins.includes(claim)),
      );
    const [{ pending, standing }, claim] = [survey, holderOf(claims)];
    if (
      claim?.runId === run.id &&
      pending?.summary.runId === run.id &&
      pending.staged &&
      !standing
    ) {
      // Stopped in the middle of the swap. If it cannot be finished, the commit stays.
      await Promise.allSettled([new Committer({ run, machine, output, claim }).finish(pending)]);
      survey = await surveyOutput(output);
    }
  }
  const past = pastRuns(survey);
  await deleteFolder(await storage.open(scratchUri(run)));
  if (past[0] !== run.id) await removeUnfinished(run, output, own[0]);
  await removeStaged(output, survey, hasCommitted(survey, run.id) ? past : [...past, run.id]);
  const over = [run.id, ...outdoneRuns(survey)];
  for (const claim of claims) {
    if (!over.includes(claim.runId)) continue;
    if (claim.runId !== run.id) await inScratchOf(claim, storage, deleteFolder);
    await output.delete(claim.key, claim.version);
  }
}
