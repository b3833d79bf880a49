import type { StatusSummary } from './graph-job-status.ts';
import { LIMITS } from './limits.ts';

/**
 * The part of a summary that a status shows, in at most `maxBytes` of JSON. Lists lose rows from
 * their ends until it fits; an id is shown whole or not at all.
 */
export function boundSummary(summary: StatusSummary, maxBytes: number): StatusSummary {
  const { graph, pageRank, components, degree, recommendations, warnings, output } = summary;
  const whole = { graph, pageRank, components, degree, recommendations, warnings, output };
  const fits = (value: object): boolean => Buffer.byteLength(JSON.stringify(value)) <= maxBytes;
  const unshortened = { ...whole, truncated: summary.truncated };
  if (fits(unshortened)) return unshortened;
  for (let rows: number = LIMITS.statusRows; rows >= 0; rows = Math.ceil(rows / 2) - 1) {
    const shorter = withRows(whole, rows);
    if (fits(shorter)) return shorter;
  }
  return {
    graph: { ...graph, kinds: undefined },
    output: { uri: '', format: output.format, escapedFormulas: output.escapedFormulas },
    warnings: [],
    truncated: true,
  };
}

function withRows(summary: StatusSummary, rows: number): StatusSummary {
  const { pageRank, components, degree } = summary;
  const shorten = <Ranking extends { top: object[] }>(ranking: Ranking): Ranking => ({
    ...ranking,
    top: firstOfEachKind(ranking.top, rows),
  });
  return {
    ...summary,
    pageRank: pageRank && { ...shorten(pageRank), ...(rows === 0 && { correlations: undefined }) },
    components: components && {
      ...shorten(components),
      thresholds: components.thresholds?.map(shorten),
    },
    degree: degree && shorten(degree),
    warnings: summary.warnings.slice(0, rows),
    truncated: true,
  };
}

function firstOfEachKind(top: { kind?: string }[], rows: number): object[] {
  const counts = new Map<string | undefined, number>();
  return top.filter(({ kind }) => {
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return counts.get(kind)! <= rows;
  });
}
