import { isMet, totalBytes, type Outcome, type Target, type Timing } from './figures.ts';

const megabytes = (bytes: number) => Math.round(bytes / 1e6);

function timingLines(timing: Timing): string[] {
  const { name, seconds, everyRunSeconds, stageSeconds, peakBytes, summary } = timing;
  const stages = Object.entries(stageSeconds).map(([stage, s]) => `${stage} ${s.toFixed(2)}`);
  const lines = [
    `${name}: ${seconds.toFixed(2)} s, ${megabytes(totalBytes(timing))} MB`,
    `  runs, s        ${everyRunSeconds.map((run) => run.toFixed(2)).join(', ')}`,
    `  stages, s      ${stages.join(', ')}`,
  ];
  if (!summary) return lines;
  const [parent, ...executors] = peakBytes.map(megabytes);
  const { graph, store } = summary;
  const count = (value: number) => value.toLocaleString('en-US');
  return [
    ...lines,
    `  peaks, MB      parent ${parent}, executors ${executors.join(', ')}`,
    `  graph          ${count(graph.nodes)} nodes, ${count(graph.edges)} edges`,
    `  store          ${store.writes} writes (${megabytes(store.bytesWritten)} MB), ${store.reads} reads (${megabytes(store.bytesRead)} MB), ${store.lists} lists`,
  ];
}

function targetLine(target: Target, judged: boolean): string {
  const { what, value, unit, atLeast, atMost } = target;
  const figure = `${what}: ${value.toFixed(2)} ${unit}`.trim();
  if (atLeast === undefined && atMost === undefined) return figure;
  const bound = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  const verdict = isMet(target) ? 'met' : 'MISSED';
  return `${figure} (target ${bound}: ${judged ? verdict : 'not judged at this scale'})`;
}

export function outcomeText(title: string, outcome: Outcome, judged: boolean): string {
  const lines = [
    ...(outcome.skipped ? [`Skipped: ${outcome.skipped}`] : []),
    ...outcome.timings.flatMap(timingLines),
    ...outcome.agreement.map((agreement) => `Answers agree: ${agreement}`),
    ...outcome.targets.map((target) => targetLine(target, judged)),
  ];
  return `\n${title}\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
