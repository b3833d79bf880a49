import { chosenAnalyses, tablesOf } from './analyses/catalogue.ts';
import type { GraphJobSpec } from './graph-job.ts';
import { changesTable } from './group-changes.ts';

// The files that stand beside a result's tables.
export const SUMMARY = 'summary.json';
export const REPORT = 'report.html';

/** A table is cut into files of this many rows. */
export const PART_ROWS = 100_000;

// The tables that are no one analysis's.
export const MAP_TABLE = 'map';
export const NODE_TABLE = 'nodes';

export function tableNames({ analyses, previous, output }: GraphJobSpec): string[] {
  const chosen = chosenAnalyses(analyses).filter(({ asked }) => asked);
  const groups = chosen.map((one) => one.output).filter((one) => one.shape === 'groups');
  return [
    ...chosen.flatMap(tablesOf),
    ...(previous ? groups.map(changesTable) : []),
    ...(output.nodeTable ? [NODE_TABLE] : []),
    ...(output.report ? [MAP_TABLE] : []),
  ];
}

/** Columns for a group's size in each kind: `size_user`, if every format can take such a name. */
export function kindSizeColumns(kinds: { kind: string }[]): string[] {
  const names = kinds.map(({ kind }) => `size_${kind}`);
  const plain = names.every((name) => /^\w+$/.test(name));
  const distinct = names[0].toLowerCase() !== names[1].toLowerCase();
  return plain && distinct ? names : ['size_source', 'size_target'];
}
