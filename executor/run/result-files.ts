// Writes a run's files: straight to their places in a vacant output, and otherwise beside the
// earlier result, which they replace only once they are all there.
import { REPORT } from '../../api/result-names.ts';
import type { Checksum, Summary } from '../../api/summary.ts';
import { ExchangeError } from '../exchange/mailbox.ts';
import { encodePart } from '../publish/formats/encode-part.ts';
import { checksumOf, stagedKey, surveyOutput } from '../publish/stored-result.ts';
import type { TablePart } from '../publish/table-part.ts';
import type { Written } from '../publish/table-writer.ts';
import { Committer, type Holding } from './commit.ts';
import { inTheWay, occupied } from './output-survey.ts';
import { loadKey, partKey } from './places.ts';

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

  /** Returns how many cells were escaped. */
  async writePart(table: string, index: number, part: TablePart): Promise<number> {
    const { run, machine, output } = this.#holding;
    const settings = run.spec.output;
    const file = partKey(table, index, settings.format);
    const { body, escapedFormulas } = await encodePart(part, settings, machine);
    const found = await this.#write(file, body);
    // If it was there, a twin or an earlier start of this partition wrote the very same bytes.
    if (found && !Buffer.concat(body).equals(found)) throw inTheWay(output, this.#keyOf(file));
    if (settings.bigquery !== undefined && settings.format !== 'parquet') {
      const exact = await encodePart(part, { ...settings, format: 'parquet' }, machine);
      await output.create(loadKey(run.id, file), exact.body);
    }
    return escapedFormulas;
  }

  async writeReport(html: string): Promise<void> {
    await this.#write(REPORT, [Buffer.from(html)]);
  }

  /** `others` are the checksums that the other partitions report. */
  async commit(summary: Summary, others: Record<string, Checksum>[]): Promise<Summary> {
    const { run, output, claim } = this.#holding;
    if (!claim.inPlace) await this.#checkStaged(summary.files);
    const known: Record<string, Checksum> = Object.assign({}, ...others, this.checksums);
    const checksums: Record<string, Checksum> = {};
    for (const file of summary.files) {
      // One that was written before a checkpoint is not written again after a restart.
      checksums[file] = known[file] ?? checksumOf([await output.read(this.#keyOf(file))]);
    }
    return this.#committer.commit({
      summary: { ...summary, checksums },
      madeBy: run.id,
      staged: !claim.inPlace,
    });
  }

  async #checkStaged(files: string[]): Promise<void> {
    const { run, output } = this.#holding;
    const survey = await surveyOutput(output);
    await this.#committer.checkClaim();
    if (survey.current?.runId === run.id) return;
    // A run that seemed dead may have finished after all.
    if (survey.current !== undefined && !run.spec.output.overwrite) throw occupied(output, survey);
    const staged = new Set(survey.staged.map(({ key }) => key));
    const lost = files.map((file) => this.#keyOf(file)).find((key) => !staged.has(key));
    if (lost !== undefined) throw new ExchangeError(output.uri(lost), 'is missing');
  }

  #keyOf(file: string): string {
    const { run, claim } = this.#holding;
    return claim.inPlace ? file : stagedKey(run.id, file);
  }

  /** Returns the bytes that were there already, if any were. */
  async #write(file: string, body: Uint8Array[]): Promise<Uint8Array | undefined> {
    const { output, claim } = this.#holding;
    if (claim.inPlace) await this.#committer.checkClaim();
    const key = this.#keyOf(file);
    const found = (await output.create(key, body)) ? undefined : await output.read(key);
    this.checksums[file] = checksumOf(found ? [found] : body);
    return found;
  }
}
