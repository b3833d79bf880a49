// Writes to the output, each time making sure that the run still holds it.
import { REPORT, SUMMARY } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import { encodePart } from '../publish/formats/encode-part.ts';
import type { TablePart } from '../publish/table-part.ts';
import type { Written } from '../publish/table-writer.ts';
import { checkClaim, type Claim } from './claims.ts';
import { createJson } from './json-objects.ts';
import type { Machine } from '../machine.ts';
import type { Run } from './options.ts';
import { inTheWay, summaryOfRun } from './output-survey.ts';
import { deleteAll, partKey } from './places.ts';
import type { Stores } from './plan.ts';

/** Under the scratch: Parquet copies of the parts, for BigQuery to load. */
const FOR_BIGQUERY = 'load/';

export function partKeys(
  name: string,
  { parts }: Written['tables'][string],
  format: string,
): string[] {
  return Array.from({ length: parts }, (_, index) => partKey(name, index, format));
}

export class ResultFiles {
  readonly #run: Run;
  readonly #machine: Machine;
  readonly #stores: Stores;
  readonly #claim: Claim;

  constructor(run: Run, machine: Machine, stores: Stores, claim: Claim) {
    this.#run = run;
    this.#machine = machine;
    this.#stores = stores;
    this.#claim = claim;
  }

  /** The summary goes first, so that it never describes files that are not there. */
  async removeEarlier(): Promise<void> {
    const { output } = this.#stores;
    const { stale } = this.#claim;
    if (stale.length === 0) return;
    await checkClaim(output, this.#run.id);
    await deleteAll(output, stale.slice(0, 1));
    if ((await output.stat(SUMMARY)) !== undefined) throw inTheWay(output, SUMMARY);
    await deleteAll(output, stale.slice(1));
  }

  /** Returns how many cells were escaped. */
  async writePart(table: string, index: number, part: TablePart): Promise<number> {
    const { output, scratch } = this.#stores;
    const settings = this.#run.spec.output;
    const key = partKey(table, index, settings.format);
    const { body, escapedFormulas } = await encodePart(part, settings, this.#machine);
    await checkClaim(output, this.#run.id);
    // If it is there, a twin or an earlier start of this partition wrote the very same bytes.
    if (!(await output.create(key, body)) && !Buffer.concat(body).equals(await output.read(key))) {
      throw inTheWay(output, key);
    }
    if (settings.bigquery !== undefined && settings.format !== 'parquet') {
      const exact = await encodePart(part, { ...settings, format: 'parquet' }, this.#machine);
      await scratch.create(FOR_BIGQUERY + partKey(table, index, 'parquet'), exact.body);
    }
    return escapedFormulas;
  }

  async writeReport(html: string): Promise<void> {
    await checkClaim(this.#stores.output, this.#run.id);
    await this.#stores.output.create(REPORT, [Buffer.from(html)]);
  }

  async loadIntoBigQuery({ tables }: Written): Promise<string[] | undefined> {
    const { bigquery, format, overwrite } = this.#run.spec.output;
    if (bigquery === undefined) return undefined;
    const { output, scratch } = this.#stores;
    const uriOf = (key: string): string =>
      format === 'parquet' ? output.uri(key) : scratch.uri(FOR_BIGQUERY + key);
    const { loadTables } = await import('../bigquery/load.ts');
    return loadTables({
      dataset: bigquery.dataset,
      overwrite,
      runId: this.#run.id,
      machine: this.#machine,
      tables: Object.entries(tables).map(([name, table]) => {
        const parts = partKeys(name, table, 'parquet').map((key) => ({ uri: uriOf(key) }));
        return { name, columns: table.columns, parts };
      }),
    });
  }

  async writeSummary(summary: Summary): Promise<void> {
    const { output } = this.#stores;
    await checkClaim(output, this.#run.id);
    if (await createJson(output, SUMMARY, summary)) return;
    if ((await summaryOfRun(output, this.#run.id)) === undefined) throw inTheWay(output, SUMMARY);
  }
}
