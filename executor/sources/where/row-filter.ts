// Applies `where` to rows of text. Our parsers find the cells, and DuckDB sees only those.
import type { SourcePlan } from '../plan.ts';
import type { DecimalMark } from '../tables/numbers.ts';
import { typedCell } from './cell-types.ts';
import { columnItems, refuseTypes, typeProblem, verdictItem, type Condition } from './condition.ts';
import { openSandbox, type Sandbox } from './sandbox.ts';

/** Joins a row's cells into its key. No good row holds it. */
const SEPARATOR = '\0';
const REMEMBERED_BYTES = 8 * 2 ** 20;
const ENTRY_BYTES = 64;

/** Null if the condition cannot be worked out for the row. */
export type Verdict = boolean | null;

type Group = { keys: string[]; columns: (string | null)[][] };

/** The condition is deterministic, so DuckDB is asked once for each set of values. */
export class RowFilter {
  readonly #sandbox: Sandbox;
  readonly #condition: Condition;
  readonly #types: string[];
  readonly #nullValues: string[];
  readonly #verdicts = new Map<string, Verdict>();
  #bytes = 0;

  private constructor(sandbox: Sandbox, { condition, whereTypes, request }: SourcePlan) {
    this.#sandbox = sandbox;
    this.#condition = condition!;
    this.#types = whereTypes as string[];
    this.#nullValues = request.spec.nullValues ?? [];
  }

  static async open(plan: SourcePlan): Promise<RowFilter> {
    return new RowFilter(await openSandbox(), plan);
  }

  keyOf(cells: string[]): string {
    return cells.length === 1 ? cells[0] : cells.join(SEPARATOR);
  }

  /** Undefined until `learn` has had the key, and perhaps again after a later call. */
  verdict(key: string): Verdict | undefined {
    return this.#verdicts.get(key);
  }

  async learn(keys: string[], mark?: DecimalMark): Promise<void> {
    if (this.#bytes > REMEMBERED_BYTES) {
      this.#verdicts.clear();
      this.#bytes = 0;
    }
    const groups = new Map<string, Group>();
    for (const key of keys) {
      if (this.#verdicts.has(key)) continue;
      this.#verdicts.set(key, null);
      this.#bytes += key.length + ENTRY_BYTES;
      const cells = key.split(SEPARATOR);
      const typed = this.#types.map((type, at) =>
        typedCell(this.#nullValues.includes(cells[at]) ? '' : cells[at], type, mark),
      );
      const types = typed.map(([type]) => type).join();
      if (!groups.has(types)) groups.set(types, { keys: [], columns: typed.map(() => []) });
      const group = groups.get(types)!;
      group.keys.push(key);
      typed.forEach(([, value], at) => group.columns[at].push(value));
    }
    for (const [types, group] of groups) await this.#ask(types.split(','), group);
  }

  close(): void {
    this.#sandbox.close();
  }

  async #ask(types: string[], { keys, columns }: Group): Promise<void> {
    const { connection } = this.#sandbox;
    const widened = this.#types.some((type, at) => type !== types[at]);
    if (widened && (await typeProblem(connection, this.#condition, types))) return;
    const values = columns.map((_, at) => {
      const cell = `unnest(from_json($${at + 1}::VARCHAR, '["VARCHAR"]'))`;
      return `try_cast(${types[at].endsWith(']') ? `${cell}::JSON` : cell} AS ${types[at]})`;
    });
    const items = ['1', ...columnItems(this.#condition, values)].join(', ');
    const result = await connection
      .runAndReadAll(
        `SELECT ${verdictItem(this.#condition)} FROM (SELECT ${items})`,
        columns.map((cells) => JSON.stringify(cells)),
      )
      .catch((error: Error) => refuseTypes(this.#condition, error.message.split('\n')[0]));
    result
      .getColumns()[0]
      .forEach((verdict, row) => this.#verdicts.set(keys[row], verdict as Verdict));
  }
}
