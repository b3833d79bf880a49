import { ANALYSES } from '../../api/analyses/catalogue.ts';
import type { SourceSummary, Summary } from '../../api/summary.ts';
import { counted, formatCount, formatNumber, inWords } from '../../api/wording.ts';
import { findingsOf, type FindingOf } from '../findings.ts';
import { card, facts, section, table, tiles, type Tile } from '../look/blocks.ts';
import { barChart } from '../look/charts.ts';
import { formatBytes, formatSeconds } from '../look/format.ts';
import type { PageData } from '../page-data.ts';
import { readAsInWords } from '../read-as.ts';

export function subtitle({ summary: { graph, startTime } }: PageData): string {
  const shape = graph.kinds ? 'Two-kind' : graph.directed ? 'Directed' : 'Undirected';
  const started = `${startTime.slice(0, 10)} ${startTime.slice(11, 16)} UTC`;
  return `${shape}, ${graph.weighted ? 'weighted' : 'unweighted'} graph · run of ${started}`;
}

export function headlineFigures({ summary }: PageData): HTMLElement {
  const { graph, pageRank, input } = summary;
  const kinds = graph.kinds?.map(({ kind, nodes }) => `${formatCount(nodes)} ${kind}`).join(' · ');
  const perNode = ((graph.directed ? 1 : 2) * graph.edges) / (graph.nodes || 1);
  const figures: Tile[] = [
    {
      label: 'Nodes',
      value: formatCount(graph.nodes),
      note: kinds ?? `average degree ${formatNumber(perNode)}`,
    },
    {
      label: 'Edges',
      value: formatCount(graph.edges),
      note: `from ${counted(input.edges.rows, 'row')}`,
    },
    ...findingsOf(summary)
      .filter((finding) => finding.shape === 'groups')
      .map((finding) => groupsTile(finding, graph.nodes)),
  ];
  if (pageRank) {
    const note = {
      tolerance: 'converged',
      stableTop: 'until the top held',
      iterations: 'as the job asked',
      maxIterations: 'not converged',
    }[pageRank.stoppedBy];
    figures.push({ label: 'PageRank rounds', value: formatCount(pageRank.iterations), note });
  }
  const seconds = Object.values(summary.seconds).reduce((sum, stage) => sum + stage, 0);
  figures.push({
    label: 'Time',
    value: formatSeconds(seconds),
    note: `on ${counted(summary.executors, 'executor')}`,
  });
  return tiles(figures);
}

function groupsTile({ title, section }: FindingOf<'groups'>, nodes: number): Tile {
  const share = Math.floor((1000 * (section.top[0]?.size ?? 0)) / (nodes || 1)) / 10;
  const lowest = section.thresholds?.[0].threshold;
  return {
    label: lowest === undefined ? title : `${title}, threshold ${lowest}`,
    value: formatCount(section.count),
    note: section.count === 1 ? 'all in one piece' : `largest: ${share || 'under 0.1'}%`,
  };
}

export function runSection({ summary }: PageData): HTMLElement {
  const { edges, nodes } = summary.input;
  const stages = Object.entries(summary.seconds).map(([name, value]) => ({
    name: ANALYSES.find((analysis) => analysis.name === name)?.title ?? inWords(name),
    value,
  }));
  return section(
    'run',
    'Input and run',
    sourceCard('Edges read', edges, [
      ['Read as an edge', edges.readAs ? readAsInWords(edges.readAs) : ''],
      ['Repeats merged', formatCount(edges.merged)],
      [
        'Below the minimum weight',
        edges.belowMinWeight === undefined ? '' : formatCount(edges.belowMinWeight),
      ],
      ['Self loops', formatCount(summary.graph.selfLoops)],
    ]),
    nodes && sourceCard('Nodes read', nodes, []),
    card(
      'Time per stage',
      'In the slowest executor, up to the drawing of this report.',
      barChart('Time per stage', stages, formatSeconds),
    ),
    resultCard(summary),
  );
}

function sourceCard(title: string, source: SourceSummary, more: [string, string][]): HTMLElement {
  const detected = Object.entries(source.detected).map(([name, value]): [string, string] => [
    inWords(name),
    settingInWords(value),
  ]);
  const badRows = source.badRows.map(({ file, line, reason, text }) => [
    `${file.split('/').at(-1)}:${line}`,
    reason,
    text,
  ]);
  return card(
    title,
    `${counted(source.rows, 'row')} from ${counted(source.files, 'file')}, ${formatBytes(source.bytes)}.`,
    facts([
      ...detected,
      ['BigQuery job', source.bigquery?.jobId],
      ...more,
      ['Left out by where', source.filtered === undefined ? '' : formatCount(source.filtered)],
      ['Bad rows skipped', formatCount(source.skipped)],
    ]),
    badRows.length > 0 && table(['Skipped', 'Why', 'Row'], badRows),
  );
}

function resultCard({ output, tables, store, runId }: Summary): HTMLElement {
  const written = Object.entries(tables).map(([name, { rows }]): [string, string] => [
    `${name}/`,
    counted(rows, 'row'),
  ]);
  const requests = store.reads + store.writes + store.lists + store.deletes;
  return card(
    'Result',
    'The tables beside this report hold the exact values.',
    facts([
      ['Location', output.uri],
      ['Format', output.format],
      ...written,
      [
        'Store',
        `${counted(requests, 'request')}, ${formatBytes(store.bytesRead)} read, ${formatBytes(store.bytesWritten)} written`,
      ],
      ['Run', runId],
    ]),
  );
}

function settingInWords(value: string | number | boolean): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  const delimiters = new Map([
    [',', 'comma'],
    [';', 'semicolon'],
    ['\t', 'tab'],
    [' ', 'space'],
  ]);
  return delimiters.get(String(value)) ?? String(value);
}
