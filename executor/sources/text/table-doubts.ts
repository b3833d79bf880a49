import type { SourceRequest } from '../request.ts';
import { keptColumns, positionsHolding } from '../tables/columns.ts';
import { quoted } from '../wording.ts';
import { checkIdSpaces } from './conventions.ts';
import type { TextLayout } from './layout.ts';
import { countsOf, doubtRows } from './other-shapes.ts';
import { widthOf, type SampleRecord } from './sample-records.ts';
import type { Sample } from './text-file.ts';

export function namesNoColumn(request: SourceRequest): boolean {
  return request.role === 'edges' && keptColumns(request).every(({ given }) => given === undefined);
}

/** Adds what the first rows give reason to suspect. */
export function withDoubts(
  sample: Sample,
  request: SourceRequest,
  body: SampleRecord[],
  layout: TextLayout,
): TextLayout {
  const { names, declared, dialect, positions, width } = layout;
  const floats = floatIdWarning(sample, request, body, positions);
  const warnings = [...layout.warnings, floats];
  let more: Partial<TextLayout> = { floatIds: floats !== undefined };
  if (request.role === 'edges') {
    const { bipartite, weight, quote, header } = request.spec;
    const ends = body.map(({ cells }) => [cells[positions[0]], cells[positions[1]]]);
    if (!bipartite)
      warnings.push(
        checkIdSpaces(sample.uri, [names?.[positions[0]], names?.[positions[1]]], ends),
      );
    if (!quote && dialect.delimiter === '\t' && !dialect.literalQuotes)
      warnings.push(quotedTwinWarning(sample, body, positions));
    if (!names && !declared.style && body.length > 0) {
      const rows = body.map((row) => row.cells.slice(0, widthOf(row, dialect)));
      const guessed =
        !request.spec.source && !request.spec.target && positions[0] === 0 && positions[1] === 1;
      const { warning, remedy } = guessed
        ? doubtRows(sample.uri, rows, width, weight !== undefined)
        : {};
      warnings.push(warning);
      more = { ...more, remedy, counts: header === undefined ? countsOf(rows[0]) : undefined };
    }
  }
  return { ...layout, ...more, warnings: warnings.filter((text) => text !== undefined) };
}

/** A writer quotes a value always or never, so `"Stars"` beside `Stars` is another id. */
function quotedTwinWarning(
  { uri }: Sample,
  body: SampleRecord[],
  positions: number[],
): string | undefined {
  for (const position of positions.slice(0, 2)) {
    const written = new Set(body.map(({ text }) => text.split('\t')[position]));
    const id = [...written].find((cell) => cell && written.has(`"${cell}"`));
    if (id) {
      return (
        `${uri} has ${quoted(id)} both with and without quotes, which were read as one node. ` +
        'If the quotes are part of an id, set edges.quote: none (--quote none).'
      );
    }
  }
  return undefined;
}

/** pandas writes a column of integers as floats once it has a gap. */
function floatIdWarning(
  { uri }: Sample,
  request: SourceRequest,
  body: SampleRecord[],
  positions: number[],
): string | undefined {
  const column = positionsHolding('id', request, positions).find(
    (at) => body.length > 0 && body.every(({ cells }) => /^(?:\d+\.0+)?$/.test(cells[at] ?? '')),
  );
  const id = column === undefined ? undefined : body[0].cells[column];
  if (!id || request.spec.normalizeIds?.includes('number')) return undefined;
  return (
    `${uri} has ids such as ${quoted(id)}. Ids are text, so that is not the node ${quoted(id.split('.')[0])}. ` +
    'To make them one, set edges.normalizeIds: [number] (--normalize-ids number).'
  );
}
