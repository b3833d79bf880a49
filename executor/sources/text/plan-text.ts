import { InputError } from '../../../api/errors.ts';
import type { Storage } from '../../../storage/object-store.ts';
import { isUtf16 } from '../bytes/encodings.ts';
import { StoredFile } from '../bytes/stored-file.ts';
import type { SourceFacts, SourceFile } from '../plan.ts';
import type { SourceRequest } from '../request.ts';
import { describeColumns } from '../tables/columns.ts';
import { quoted } from '../wording.ts';
import { delimiterName } from './detect-dialect.ts';
import { detectLayout } from './detect-layout.ts';
import type { TextLayout } from './layout.ts';
import { nextLine } from './records.ts';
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
  request: SourceRequest,
  files: SourceFile[],
  storage: Storage,
): Promise<SourceFacts | undefined> {
  const seen: Candidate[] = [];
  for await (const candidate of filesWithRows(request, files, storage)) {
    const decided = seen.push(candidate) > 1 || !headerInDoubt(candidate);
    if ((decided && seen.some(isLong)) || seen.length === SHORT_FILES) break;
  }
  if (seen.length === 0) return undefined;
  const chosen = seen.find(isLong) ?? seen[0];
  const { text, layout } = chosen;
  if (layout.format === 'mtx' && files.filter(({ size }) => size > 0).length > 1) {
    throw new InputError(
      `${text.sample.uri} is Matrix Market, which holds a whole graph. Name it alone.`,
    );
  }
  const totalBytes = files.reduce((sum, { size }) => sum + size, 0);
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
  return { ...facts, warnings: [warning] };
}

async function* filesWithRows(
  request: SourceRequest,
  files: SourceFile[],
  storage: Storage,
): AsyncGenerator<Candidate> {
  for (const file of files.filter(({ size }) => size > 0)) {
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
    (totalBytes * (compression ? TYPICAL_EXPANSION : 1)) / (isUtf16(sample.encoding) ? 2 : 1);
  const detected = {
    format,
    style: declared.style,
    compression,
    encoding: sample.encoding === 'ascii' ? 'utf-8' : sample.encoding,
    ...(format === 'csv' && {
      delimiter: delimiterName(dialect.delimiter),
      header: layout.hasHeader,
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
  };
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at = nextLine(bytes, at, bytes.length)) lines++;
  return lines;
}
