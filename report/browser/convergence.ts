import { counted, formatNumber } from '../../api/wording.ts';
import { findingsOf } from '../findings.ts';
import { card, section } from '../look/blocks.ts';
import { lineChart, logAxis, numberAxis, wholeNumberAxis } from '../look/charts.ts';
import type { PageData } from '../page-data.ts';
import { kindsOf, nameOf } from './names.ts';

const TOP_LINES = 10;

const STOPPED_BY = {
  tolerance: 'the change fell below the tolerance',
  stableTop: 'the top positions held',
  iterations: 'the job asked for that many',
  maxIterations: 'that is the limit',
};

export function convergenceSection(data: PageData): HTMLElement | undefined {
  const cards = [...historyCards(data), ...residualCards(data)];
  return cards.length > 0 ? section('convergence', 'Convergence', ...cards) : undefined;
}

function historyCards(data: PageData): HTMLElement[] {
  if (!data.history) return [];
  const { rounds, lines } = data.history;
  const groups = [
    ...kindsOf(data).map((kind) => ({
      who: kind === undefined ? 'top nodes' : `top nodes (${kind})`,
      members: lines
        .filter((line) => line.kind === kind && (!line.tracked || isTop(data, line)))
        .slice(0, TOP_LINES),
    })),
    { who: 'tracked nodes', members: lines.filter(({ tracked }) => tracked) },
  ];
  return groups
    .filter(({ members }) => members.length > 0)
    .map(({ who, members }) => {
      const series = members.map((line) => ({
        name: nameOf(line),
        points: line.scores.map((y, at) => ({ x: rounds[at], y })),
      }));
      const title = `PageRank per round: ${who}`;
      const axes = {
        named: true,
        x: wholeNumberAxis('Round', rounds),
        y: numberAxis('PageRank', { zero: true, nice: true }),
      };
      return card(title, 'Round 0 is the even start.', lineChart(title, series, axes));
    });
}

function isTop({ nodes }: PageData, line: { id: string; kind?: string }): boolean {
  return nodes.some(
    ({ id, kind, rank }) => rank <= TOP_LINES && id === line.id && kind === line.kind,
  );
}

function residualCards({ residuals, summary }: PageData): HTMLElement[] {
  return findingsOf(summary).flatMap(({ name, title, note }) => {
    if (!residuals[name]?.length) return [];
    const { pageRank } = summary;
    const ending =
      name === 'pageRank' && pageRank
        ? `PageRank stopped after ${counted(pageRank.iterations, 'round')}, as ${STOPPED_BY[pageRank.stoppedBy]}`
        : `${title}: ${note}`;
    const heading = name === 'pageRank' ? 'Change per round' : `Change per round: ${title}`;
    return residualCard(heading, ending, residuals[name]);
  });
}

function residualCard(
  heading: string,
  ending: string,
  residuals: PageData['residuals'][string],
): HTMLElement {
  const points = residuals.map(({ round, value }) => ({ x: round, y: value }));
  const changes = points.map(({ y }) => y);
  const positive = changes.filter((change) => change > 0);
  const axes = {
    x: wholeNumberAxis(
      'Round',
      points.map(({ x }) => x),
    ),
    // A change of exactly 0 rests on the floor of the logarithmic axis.
    y:
      positive.length > 0
        ? logAxis('L1 change', positive, { clamp: true })
        : numberAxis('L1 change', { domain: [0, 1] }),
  };
  return card(
    heading,
    `The last change was ${formatNumber(changes[changes.length - 1])}. ${ending}.`,
    lineChart(heading, [{ name: 'L1 change', points }], axes),
  );
}
