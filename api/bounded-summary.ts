import { ANALYSES } from './analyses/catalogue.ts';
import type { StatusSummary } from './graph-job-status.ts';
import { LIMITS } from './limits.ts';
import type { Comparison } from './previous.ts';

/**
 * The part of a summary that a status shows, in at most `maxBytes` of JSON. Lists lose rows from
 * their ends until it fits; an id is shown whole or not at all.
 */
export function boundSummary(summary: StatusSummary, maxBytes: number): StatusSummary {
  const { graph, warnings, output } = summary;
  const input = summary.input && { edges: edgesRead(summary.input.edges) };
  const previous = summary.previous && shortComparison(summary.previous, Infinity);
  const whole = {
    graph,
    input,
    ...mapSections(summary, (section) => section),
    previous,
    warnings,
    output,
  };
  const fits = (value: object): boolean => Buffer.byteLength(JSON.stringify(value)) <= maxBytes;
  const unshortened = { ...whole, truncated: summary.truncated };
  if (fits(unshortened)) return unshortened;
  for (let rows: number = LIMITS.statusRows; rows >= 0; rows = Math.ceil(rows / 2) - 1) {
    const shorter = {
      ...whole,
      ...mapSections(summary, (section) => withRows(section, rows)),
      previous: previous && shortComparison(previous, rows),
      warnings: warnings.slice(0, rows),
      truncated: true,
    };
    if (fits(shorter)) return shorter;
  }
  return {
    graph: { ...graph, kinds: undefined },
    output: { uri: '', format: output.format, escapedFormulas: output.escapedFormulas },
    warnings: [],
    truncated: true,
  };
}

type EdgesRead = NonNullable<StatusSummary['input']>['edges'];

function edgesRead({ rows, filtered, skipped, readAs }: EdgesRead): EdgesRead {
  return { rows, filtered, skipped, readAs };
}

/** The lists that a section of any shape may have. */
interface Lists {
  top?: { kind?: string }[];
  thresholds?: Lists[];
  correlations?: object;
}

function mapSections(summary: StatusSummary, change: (section: Lists) => Lists): object {
  const present = ANALYSES.filter(({ name }) => summary[name]);
  return Object.fromEntries(present.map(({ name }) => [name, change(summary[name] as Lists)]));
}

function withRows(section: Lists, rows: number): Lists {
  return {
    ...section,
    top: section.top && firstOfEachKind(section.top, rows),
    thresholds: section.thresholds?.map((level) => withRows(level, rows)),
    correlations: rows === 0 ? undefined : section.correlations,
  };
}

/** With at most so many rows in each list, and without what only the next run needs. */
export function shortComparison(comparison: Comparison, rows: number): Comparison {
  const rankings = Object.entries(comparison.rankings).map(([name, { cut, ...movers }]) => {
    const lists = Object.entries(movers).map(([list, all]) => [list, firstOfEachKind(all, rows)]);
    return [name, { ...Object.fromEntries(lists), cut }];
  });
  return {
    ...comparison,
    rankings: Object.fromEntries(rankings),
    groups: comparison.groups.map((one) => ({ ...one, largest: one.largest.slice(0, rows) })),
    lastStableIds: undefined,
  };
}

export function firstOfEachKind<Row extends { kind?: string }>(top: Row[], rows: number): Row[] {
  const counts = new Map<string | undefined, number>();
  return top.filter(({ kind }) => {
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return counts.get(kind)! <= rows;
  });
}
