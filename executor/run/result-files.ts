// Writes a run's files: straight to their places in a vacant output, and otherwise beside the
// earlier result, which they replace only once they are all there.
import { REPORT } from '../../api/result-names.ts';
import type { Checksum, Summary } from '../../api/summary.ts';
import { byteLength } from '../../storage/body.ts';
import { hasBody } from '../../storage/has-body.ts';
import { ExchangeError } from '../exchange/mailbox.ts';
import { encodePart } from '../publish/formats/encode-part.ts';
import { checksumOf, stagedKey, surveyOutput } from '../publish/stored-result.ts';
import { allSlices, type PartSlices } from '../publish/table-part.ts';
import type { SentPart, Written } from '../publish/table-writer.ts';
import { Committer, type Holding } from './commit.ts';
import { filesIn, inTheWay, occupied } from './output-survey.ts';
import { loadKey, partKey } from './places.ts';

/** A part that takes more of the memory is stored before the next is made. */
const OVERLAPPED_SHARE = 1 / 16;

export function partKeys(
  name: string,
  { parts }: Written['tables'][string],
  format: string,
): string[] {
  return Array.from({ length: parts }, (_, index) => partKey(name, index, format));
}

export class ResultFiles {
  /** Of the files that this executor has written. */
  readonly checksums: Record<string, Checksum> = {};
  readonly #holding: Holding;
  readonly #committer: Committer;

  constructor(holding: Holding) {
    this.#holding = holding;
    this.#committer = new Committer(holding);
  }

  async writePart(table: string, index: number, slices: PartSlices): Promise<SentPart> {
    const { run, machine, output } = this.#holding;
    const settings = run.spec.output;
    const file = partKey(table, index, settings.format);
    const needsExact = this.#needsCopies();
    const part = needsExact ? await allSlices(slices) : slices;
    const { body, escapedFormulas } = await encodePart(part, settings, machine);
    const exact =
      needsExact && (await encodePart(part, { ...settings, format: 'parquet' }, machine));
    const store = async (): Promise<void> => {
      const key = this.#keyOf(file);
      const isNew = await this.#create(file, body);
      // If it was there, a twin or an earlier start of this partition wrote the very same bytes.
      if (!isNew && !(await hasBody(output, await output.stat(key), body)))
        throw inTheWay(output, key);
      this.checksums[file] = checksumOf(body);
      if (!exact) return;
      await output.create(loadKey(run.id, file), exact.body);
      this.checksums[loadKey(run.id, file)] = checksumOf(exact.body);
    };
    const stored = store();
    const bytes = byteLength(body) + (exact ? byteLength(exact.body) : 0);
    if (bytes > machine.memoryBytes * OVERLAPPED_SHARE) await stored;
    return { escapedFormulas, bytes, stored };
  }

  async writeReport(html: string): Promise<void> {
    const body = [Buffer.from(html)];
    // A twin's report differs in its times.
    if (await this.#create(REPORT, body)) this.checksums[REPORT] = checksumOf(body);
  }

  /** `others` are the checksums that the other partitions report. */
  async commit(summary: Summary, others: Record<string, Checksum>[]): Promise<Summary> {
    const { run, output, claim } = this.#holding;
    await (claim.inPlace ? this.#checkInPlace(summary.files) : this.#checkStaged(summary.files));
    const known: Record<string, Checksum> = Object.assign({}, ...others, this.checksums);
    const checksums: Record<string, Checksum> = {};
    const copies: Record<string, Checksum> = {};
    for (const file of summary.files) {
      // One that was there already, or written before a checkpoint, is judged as it stands.
      checksums[file] = known[file] ?? checksumOf([await output.read(this.#keyOf(file))]);
      if (file === REPORT || !this.#needsCopies()) continue;
      const copy = loadKey(run.id, file);
      copies[copy] = known[copy] ?? checksumOf([await output.read(copy)]);
    }
    return this.#committer.commit({
      summary: { ...summary, checksums },
      madeBy: run.id,
      staged: !claim.inPlace,
      copies,
    });
  }

  #needsCopies(): boolean {
    const { bigquery, format } = this.#holding.run.spec.output;
    return bigquery !== undefined && format !== 'parquet';
  }

  async #checkInPlace(files: string[]): Promise<void> {
    const found = await filesIn(this.#holding.output, { tables: [], files });
    // A run that has taken the output may have removed some.
    if (found.length < files.length) await this.#committer.checkClaim();
    this.#checkAmong(found, files);
  }

  async #checkStaged(files: string[]): Promise<void> {
    const { run, output } = this.#holding;
    const survey = await surveyOutput(output);
    await this.#committer.checkClaim();
    if (survey.current?.runId === run.id) return;
    // A run that seemed dead may have finished after all.
    if (survey.current !== undefined && !run.spec.output.overwrite) throw occupied(output, survey);
    this.#checkAmong(survey.staged, files);
  }

  #checkAmong(found: { key: string }[], files: string[]): void {
    const keys = new Set(found.map(({ key }) => key));
    const lost = files.map((file) => this.#keyOf(file)).find((key) => !keys.has(key));
    if (lost !== undefined) throw new ExchangeError(this.#holding.output.uri(lost), 'is missing');
  }

  #keyOf(file: string): string {
    const { run, claim } = this.#holding;
    return claim.inPlace ? file : stagedKey(run.id, file);
  }

  /** False if the file was there already. */
  async #create(file: string, body: Uint8Array[]): Promise<boolean> {
    const { output, claim } = this.#holding;
    if (claim.inPlace) await this.#committer.checkClaim();
    return output.create(this.#keyOf(file), body);
  }
}
