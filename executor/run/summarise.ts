import type { StageName } from '../../api/events.ts';
import type { Checksum, Summary } from '../../api/summary.ts';
import { counted } from '../../api/wording.ts';
import type { StoreUsage } from '../../storage/object-store.ts';
import { sum } from '../columns/rows.ts';
import type { Loaded } from '../load/load.ts';
import type { Findings } from '../publish/publish.ts';
import type { Written } from '../publish/table-writer.ts';
import type { Run } from './options.ts';
import { partKeys } from './result-files.ts';
import type { Seconds } from './stage-clock.ts';

/** What a partition tells the first one when it has written its parts. */
export interface Account {
  /** The executor that ran it, which `usage` and `peakMemoryBytes` are of. */
  executor: string;
  usage: StoreUsage;
  peakMemoryBytes: number;
  seconds: Seconds;
  waitingSeconds: Seconds;
  escapedFormulas: number;
  checksums: Record<string, Checksum>;
}

export interface Outcome {
  run: Run;
  startTime: string;
  graph: Summary['graph'];
  loaded: Pick<Loaded, 'input' | 'warnings'>;
  findings: Findings;
  tables: Written['tables'];
  accounts: Account[];
}

function perStage(
  books: Seconds[],
  combine: (seconds: number[]) => number,
): Record<string, number> {
  const stages = new Set(books.flatMap((book) => Object.keys(book) as StageName[]));
  const combined = (stage: StageName): number => combine(books.map((book) => book[stage] ?? 0));
  return Object.fromEntries(
    [...stages].map((stage) => [stage, Number(combined(stage).toFixed(3))]),
  );
}

function totalUsage(accounts: Account[]): StoreUsage {
  const usages = [...new Map(accounts.map(({ executor, usage }) => [executor, usage])).values()];
  const total = { ...usages[0] };
  for (const name of Object.keys(total) as (keyof StoreUsage)[]) {
    total[name] = sum(usages.map((usage) => usage[name]));
  }
  return total;
}

export function summarise({
  run,
  startTime,
  graph,
  loaded,
  findings,
  tables,
  accounts,
}: Outcome): Summary {
  const { uri, format } = run.spec.output;
  const escapedFormulas = sum(accounts.map((account) => account.escapedFormulas));
  const warnings = [...loaded.warnings, ...findings.warnings];
  if (escapedFormulas > 0) {
    warnings.push(
      `${counted(escapedFormulas, 'cell')} got a leading apostrophe so that a spreadsheet will not run them; for exact text set output.escapeFormulas: false, or use parquet or jsonl`,
    );
  }
  const named = Object.entries(tables);
  return {
    formatVersion: 1,
    name: run.name,
    runId: run.id,
    startTime,
    completionTime: new Date().toISOString(),
    executors: run.executors,
    graph,
    input: loaded.input,
    ...findings.sections,
    warnings,
    seconds: perStage(
      accounts.map(({ seconds }) => seconds),
      (all) => Math.max(...all),
    ),
    waitingSeconds: perStage(
      accounts.map((one) => one.waitingSeconds),
      (all) => sum(all) / all.length,
    ),
    peakMemoryBytes: accounts.map(({ peakMemoryBytes }) => peakMemoryBytes),
    store: totalUsage(accounts),
    output: { uri, format, escapedFormulas },
    tables: Object.fromEntries(named.map(([name, { rows, columns }]) => [name, { rows, columns }])),
    files: named.flatMap(([name, table]) => partKeys(name, table, format)),
  };
}
