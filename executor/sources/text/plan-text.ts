import { InputError } from '../../../api/errors.ts';
import type { Storage } from '../../../storage/object-store.ts';
import { StoredFile } from '../bytes/stored-file.ts';
import type { SourceFacts, SourceFile, SourcePlan } from '../plan.ts';
import type { EdgesRequest, NodesRequest, SourceRequest } from '../request.ts';
import { findId } from '../tables/column-names.ts';
import { describeColumns, keptColumns, PARTITION } from '../tables/columns.ts';
import { typeOfCells } from '../where/cell-types.ts';
import { quoted } from '../wording.ts';
import { delimiterName } from './detect-dialect.ts';
import { detectLayout, FORMATS, parserFor } from './formats/catalogue.ts';
import { findHeaderFile } from './header-file.ts';
import { MissingList } from './json-document.ts';
import type { TextLayout } from './layout.ts';
import { INCOMPLETE, nextLine } from './records.ts';
import { readRecords } from './sample-records.ts';
import { openText, type TextFile } from './text-file.ts';

/** Parts of a line or two say little, so this many are tried for one that says more. */
const SHORT_FILES = 20;
const TYPICAL_EXPANSION = 3;

interface Candidate {
  text: TextFile;
  layout: TextLayout;
}

/** Detects the layout from the first file that has rows; undefined if none has. */
export async function planText(
  given: SourceRequest,
  files: SourceFile[],
  storage: Storage,
): Promise<SourceFacts | undefined> {
  const request = { ...given, headerFile: await findHeaderFile(given, files, storage) };
  const seen: Candidate[] = [];
  for await (const candidate of filesWithRows(request, files, storage)) {
    const decided = seen.push(candidate) > 1 || !headerInDoubt(candidate);
    if ((decided && seen.some(isLong)) || seen.length === SHORT_FILES) break;
  }
  if (seen.length === 0) return undefined;
  const chosen = seen.find(isLong) ?? seen[0];
  const { text, layout } = chosen;
  if (FORMATS[layout.format].alone && files.filter(({ size }) => size > 0).length > 1) {
    throw new InputError(
      `${text.sample.uri} is ${FORMATS[layout.format].title}, which holds a whole graph. Name it alone.`,
    );
  }
  const totalBytes = files.reduce((sum, { size }) => sum + size, 0);
  if (text.sample.document?.nodeLink && request.role === 'edges') {
    return withOwnNodes(factsOf(request, text, layout, totalBytes), chosen, files, storage);
  }
  const startsLikeAnother = seen.some(
    (other) => other !== chosen && topLine(other) === topLine(chosen),
  );
  if (!headerInDoubt(chosen) || !startsLikeAnother)
    return factsOf(request, text, layout, totalBytes);
  const withHeader = { ...request, spec: { ...request.spec, header: true } } as SourceRequest;
  const facts = factsOf(request, text, detectLayout(text.sample, withHeader)!, totalBytes);
  const warning =
    `Several files start with ${quoted(topLine(chosen))}, so it was read as a header. ` +
    `If it is a row, set ${request.role}.header: false.`;
  return { ...facts, warnings: [warning, ...facts.warnings] };
}

/** A node-link document lists its nodes too, and some may be in no link. */
async function withOwnNodes(
  facts: SourceFacts,
  links: Candidate,
  files: SourceFile[],
  storage: Storage,
): Promise<SourceFacts> {
  const edges = facts.request as EdgesRequest;
  if (edges.spec.bipartite) return facts;
  const { uri, encoding } = edges.spec;
  const spec = { uri, encoding, format: 'json', onBadRow: 'skip', includeIsolated: true } as const;
  const request: NodesRequest = { role: 'nodes', spec, numericColumns: [] };
  const nodes = await filesWithRows(request, files, storage)
    .next()
    .then(
      ({ value }) => value as Candidate | undefined,
      (error: unknown) => {
        if (error instanceof MissingList) return undefined;
        throw error;
      },
    );
  if (!nodes) return facts;
  const [ids] = sampleCells(nodes, request, nodes.layout.positions.slice(0, 1));
  const ends = sampleCells(links, edges, links.layout.positions.slice(0, 2)).flat();
  const known = new Set(ids);
  const listed = ends.filter((id) => known.has(id)).length;
  const isKeyed =
    findId(nodes.layout.names ?? []) !== undefined && typeOfCells(ids) === typeOfCells(ends);
  if (
    listed === ends.length ||
    (nodes.text.sample.last ? listed > ends.length / 2 && !ends.includes('0') : isKeyed)
  ) {
    const ownNodes: SourcePlan = {
      ...factsOf(request, nodes.text, nodes.layout, 0),
      request,
      files,
    };
    return { ...facts, ownNodes };
  }
  const warning =
    `${links.text.sample.uri}: the links do not use the ids in its list of nodes, so that list was ` +
    'not read. If they give places in it, those numbers, from 0, are the ids in the result.';
  return { ...facts, warnings: [...facts.warnings, warning] };
}

/** The first values of some columns, as the scan will find them. */
function sampleCells(
  { text: { sample }, layout }: Candidate,
  request: SourceRequest,
  positions: number[],
): string[][] {
  const parser = parserFor(layout, request);
  const columns = positions.map((at) => [...(request.partitions?.[at - PARTITION]?.values ?? [])]);
  const { bytes, last } = sample;
  for (let at = layout.skipBytes; at < bytes.length;) {
    at = parser.parse(bytes, at, bytes.length, last);
    if (at === INCOMPLETE || parser.reach > 0) break;
    if (parser.kind !== 'row') continue;
    parser.decodeFields();
    positions.forEach((position, column) => columns[column].push(parser.fields.text(position)));
  }
  return columns;
}

function whereTypesOf(candidate: Candidate, request: SourceRequest): SourceFacts['whereTypes'] {
  if (request.spec.where === undefined) return undefined;
  const { positions, decimalMark } = candidate.layout;
  const { nullValues = [] } = request.spec;
  return sampleCells(candidate, request, positions.slice(keptColumns(request).length)).map(
    (cells) =>
      typeOfCells(
        cells.filter((cell) => !nullValues.includes(cell)),
        decimalMark,
      ),
  );
}

async function* filesWithRows(
  request: SourceRequest,
  files: SourceFile[],
  storage: Storage,
): AsyncGenerator<Candidate> {
  for (const file of files.filter(({ size, uri }) => size > 0 && uri !== request.headerFile?.uri)) {
    const text = await openText(await StoredFile.open(file, storage), request, 0);
    await text.window.close();
    const layout = detectLayout(text.sample, request);
    if (layout) yield { text, layout };
  }
}

function isLong({ text }: Candidate): boolean {
  return countLines(text.sample.bytes) > 2;
}

function headerInDoubt({ layout }: Candidate): boolean {
  return !layout.hasHeader && layout.headerGuessed === true;
}

function topLine({ text: { sample }, layout }: Candidate): string {
  const from = { offset: layout.skipBytes, lines: layout.skipLines };
  return readRecords(sample, layout.dialect, from).rows.at(0)?.text ?? '';
}

function factsOf(
  request: SourceRequest,
  text: TextFile,
  layout: TextLayout,
  totalBytes: number,
): SourceFacts {
  const { sample, compression } = text;
  const { format, dialect, declared, decimalMark, titleLines } = layout;
  const textBytes =
    (totalBytes * (compression ? TYPICAL_EXPANSION : 1)) /
    (sample.encoding.startsWith('utf-16') ? 2 : 1);
  const detected = {
    format,
    style: declared.style,
    compression,
    encoding: sample.encoding === 'ascii' ? 'utf-8' : sample.encoding,
    ...(format === 'csv' && {
      delimiter: delimiterName(dialect.delimiter),
      header: layout.hasHeader,
      headerFile: request.headerFile?.uri,
      quote: dialect.literalQuotes ? 'none' : undefined,
    }),
    titleRows: titleLines.length || undefined,
    decimalMark: decimalMark === ',' ? 'comma' : undefined,
    symmetric: declared.symmetric || undefined,
    ...describeColumns(request, layout.positions, layout.names),
  };
  return {
    estimatedRows: Math.ceil((textBytes * countLines(sample.bytes)) / sample.bytes.length),
    detected: JSON.parse(JSON.stringify(detected)),
    warnings: layout.warnings,
    symmetric: declared.symmetric ?? false,
    declaredNodes: declared.nodes,
    text: layout,
    request,
    whereTypes: whereTypesOf({ text, layout }, request),
  };
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at = nextLine(bytes, at, bytes.length)) lines++;
  return lines;
}
