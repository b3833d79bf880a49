// Takes a committed result the rest of the way: into BigQuery, into place, and into `summary.json`.
// Any number of processes may do so at once, and any may stop anywhere. Whatever is deleted goes by
// a version that was seen before the claim was checked, so a late delete cannot hit a newer file.
import { SUMMARY } from '../../api/result-names.ts';
import type { Checksum, Summary } from '../../api/summary.ts';
import { hasBody } from '../../storage/has-body.ts';
import { inGroups } from '../../storage/in-groups.ts';
import type { ObjectStore } from '../../storage/object-store.ts';
import { laterRun } from '../compare/run-folders.ts';
import type { Machine } from '../machine.ts';
import * as stored from '../publish/stored-result.ts';
import { Claims, type Claim } from './claims.ts';
import { createJson } from './json-objects.ts';
import type { Run } from './options.ts';
import {
  covers,
  damagedFile,
  filesIn,
  inTheWay,
  resultFootprint,
  summaryOfRun,
  union,
} from './output-survey.ts';
import { deleteAll, loadKey } from './places.ts';
import { collectIfGrown } from './yielder.ts';

export interface Holding {
  run: Run;
  machine: Machine;
  output: ObjectStore;
  claim: Claim;
}

interface Commit extends stored.Commit {
  /** Of the Parquet copies that BigQuery loads, by key. No summary lists them. */
  copies?: Record<string, Checksum>;
}

/** Files are read so many at a time, or fewer where they would take more of the memory. */
const [COPIES_AT_ONCE, COPIES_SHARE] = [8, 1 / 8];
/** A name is retaken only by a request that an earlier run had under way. */
const TRIES = 5;

async function readChecked(
  output: ObjectStore,
  commit: stored.Commit,
  file: string,
): Promise<Uint8Array | undefined> {
  const bytes = await stored.readResultFile(output, commit, file);
  return bytes && !stored.describeDamage(bytes, commit.summary.checksums?.[file])
    ? bytes
    : undefined;
}

function eachFile<Result>(
  { summary: { files, checksums = {} } }: stored.Commit,
  { memoryBytes }: Machine,
  work: (file: string) => Promise<Result>,
): Promise<Result[]> {
  const largest = Object.values(checksums).reduce((most, { bytes }) => Math.max(most, bytes), 1);
  const fitting = Math.floor((memoryBytes * COPIES_SHARE) / largest);
  return inGroups(files, Math.max(1, Math.min(COPIES_AT_ONCE, fitting)), (file) => {
    collectIfGrown(memoryBytes);
    return work(file);
  });
}

/** The key of a file that the commit needs, and that is not as it was written. */
export async function findDamaged(
  output: ObjectStore,
  commit: Commit,
  machine: Machine,
): Promise<string | undefined> {
  const { madeBy, staged, copies } = commit;
  const damaged = await eachFile(commit, machine, async (file) => {
    if (!(await readChecked(output, commit, file)))
      return staged ? stored.stagedKey(madeBy, file) : file;
    const key = loadKey(madeBy, file);
    if (copies?.[key] === undefined) return undefined;
    const bytes = await stored.readIfThere(output, key);
    return bytes && !stored.describeDamage(bytes, copies[key]) ? undefined : key;
  });
  return damaged.find(Boolean);
}

export class Committer {
  readonly #holding: Holding;
  readonly #claims: Claims;

  constructor(holding: Holding) {
    this.#holding = holding;
    this.#claims = new Claims(holding.output);
  }

  checkClaim(): Promise<void> {
    return this.#claims.check(this.#holding.claim);
  }

  /** Makes the files this run's result, whether it wrote them or an earlier run of the job did. */
  async commit(files: Omit<Commit, 'fingerprint' | 'replaces'>): Promise<Summary> {
    const { run, output, claim } = this.#holding;
    const { supersedes, fingerprint } = claim;
    const summary = {
      ...files.summary,
      runId: run.id,
      ...(supersedes.length > 0 && { supersedes }),
    };
    const replaces = await this.#replaced();
    await this.checkClaim();
    // With nothing to load or to move, `summary.json` is itself the commit.
    if (claim.inPlace && run.spec.output.bigquery === undefined) return this.#conclude(summary);
    const commit: stored.Commit = { ...files, summary, fingerprint, replaces };
    const key = stored.commitKey(run.id);
    if (await createJson(output, key, commit)) return this.finish(commit);
    // A twin was first, and its report may differ from ours in its times.
    return this.finish(stored.parseJson<stored.Commit>(await output.read(key)) ?? commit);
  }

  async finish(commit: stored.Commit): Promise<Summary> {
    const { summary } = commit;
    const warnings = new Set<string>();
    const bigquery = await this.#load(commit, (warning) => warnings.add(warning));
    if (!this.#holding.claim.inPlace) await this.#putInPlace(commit);
    return this.#conclude({
      ...summary,
      output: { ...summary.output, bigquery },
      warnings: [...summary.warnings, ...warnings],
    });
  }

  /** A claim may come of a look that missed the result of a run which it supersedes. */
  async #replaced(): Promise<stored.Footprint> {
    const { output, claim } = this.#holding;
    if (claim.inPlace) return claim.replaces;
    const survey = await stored.surveyOutput(output);
    return union([claim.replaces, resultFootprint(survey, claim.replaces)]);
  }

  async #load(
    { summary, madeBy, staged }: stored.Commit,
    warn: (message: string) => void,
  ): Promise<string[] | undefined> {
    const { run, machine, output } = this.#holding;
    const { bigquery, overwrite } = run.spec.output;
    if (bigquery === undefined) return undefined;
    const keyOf = (file: string): string => {
      if (summary.output.format !== 'parquet') return loadKey(madeBy, file);
      return staged ? stored.stagedKey(madeBy, file) : file;
    };
    const partsOf = (table: string): { uri: string }[] =>
      summary.files
        .filter((file) => file.startsWith(`${table}/`))
        .map((file) => ({ uri: output.uri(keyOf(file)) }));
    const tables = Object.entries(summary.tables).map(([name, { columns }]) => {
      return { name, columns, parts: partsOf(name) };
    });
    const later = await laterRun(run.spec.output.uri, machine.storage);
    await this.checkClaim();
    const { loadTables } = await import('../bigquery/load.ts');
    const { dataset } = bigquery;
    return loadTables({ dataset, overwrite, runId: madeBy, machine, tables, later, warn }).catch(
      (error: Error) => {
        error.message += `\nThe result is kept in ${output.uri('')}, and running the same job again only loads it, into this dataset or another.`;
        throw error;
      },
    );
  }

  /** The earlier summary goes first, so that it never describes files that are not there. */
  async #putInPlace(commit: stored.Commit): Promise<void> {
    const { output, machine } = this.#holding;
    const [found, finished] = await Promise.all([
      filesIn(output, commit.replaces),
      this.#removeEarlierSummary(),
    ]);
    if (finished !== undefined) return;
    await this.checkClaim();
    const kept = new Set(commit.summary.files);
    await deleteAll(
      output,
      found.filter(({ key }) => !kept.has(key)),
    );
    const taken = new Set(found.map(({ key }) => key));
    await eachFile(commit, machine, (file) => this.#place(commit, file, taken.has(file)));
  }

  /** A file is judged by its bytes, since a twin may already have put the new one there. */
  async #place(commit: stored.Commit, file: string, isTaken: boolean): Promise<void> {
    const { output } = this.#holding;
    const bytes = await readChecked(output, commit, file);
    if (bytes === undefined) throw damagedFile(output, stored.stagedKey(commit.madeBy, file));
    for (let tries = 0; tries < TRIES; tries++) {
      const there = isTaken || tries > 0 ? await output.stat(file) : undefined;
      if (await hasBody(output, there, [bytes])) return;
      await this.checkClaim();
      if (there !== undefined) {
        if (!covers(commit.replaces, file)) break;
        await output.delete(file, there.version);
      }
      if (await output.create(file, [bytes])) return;
    }
    throw inTheWay(output, file);
  }

  /** Returns this run's summary, if that is the one that stands. */
  async #removeEarlierSummary(): Promise<Summary | undefined> {
    const { run, output, claim } = this.#holding;
    const there = await output.stat(SUMMARY);
    const standing = there && (await stored.readSummary(output));
    if (there === undefined || standing === undefined) return undefined;
    if (typeof standing === 'object' && standing.runId === run.id) return standing;
    await this.checkClaim();
    const isEarlier =
      typeof standing === 'object'
        ? claim.supersedes.includes(standing.runId)
        : standing === 'damaged';
    if (!isEarlier) throw inTheWay(output, SUMMARY);
    await output.delete(SUMMARY, there.version);
    return undefined;
  }

  async #conclude(summary: Summary): Promise<Summary> {
    const { run, output } = this.#holding;
    for (let tries = 0; tries < TRIES; tries++) {
      if (await createJson(output, SUMMARY, summary)) return summary;
      const own = (await summaryOfRun(output, run.id)) ?? (await this.#removeEarlierSummary());
      if (own !== undefined) return own;
    }
    throw inTheWay(output, SUMMARY);
  }
}
