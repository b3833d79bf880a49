import { LIMITS } from '../../../api/limits.ts';
import { ByteWindow } from '../bytes/byte-window.ts';
import type { StoredFile } from '../bytes/stored-file.ts';
import { noteSight } from '../outcome.ts';
import { holdsMiddle, type SourcePlan } from '../plan.ts';
import type { PieceReader, PieceScan } from '../piece-scan.ts';
import type { RowFilter } from '../where/row-filter.ts';
import { detectLayout, FORMATS } from './formats/catalogue.ts';
import type { TextLayout } from './layout.ts';
import { LineScanner } from './line-scanner.ts';
import { nextLine, wholeLines } from './records.ts';
import { rowReaders } from './row-reading.ts';
import { canSplit, LONG_ROW, openText, type TextFile } from './text-file.ts';

const WINDOW_BYTES = 2 * 2 ** 20;
/** How far past its end a piece reads at first, to finish its last row. */
const OVERRUN_BYTES = 16 * 1024;

export async function openTextReader(plan: SourcePlan): Promise<PieceReader> {
  const filter =
    plan.condition && (await (await import('../where/row-filter.ts')).RowFilter.open(plan));
  return {
    scan: (scan, file) => scanTextPiece(scan, file, filter),
    close: async () => filter?.close(),
  };
}

/** Reads the rows that start in a piece of a text file. */
async function scanTextPiece(scan: PieceScan, file: StoredFile, filter?: RowFilter): Promise<void> {
  const { plan, piece } = scan;
  if (file.uri === plan.request.headerFile?.uri) return;
  const split =
    !scan.wholeFiles && !FORMATS[plan.text!.format].unsplit && canSplit(file, plan.request);
  if (!split && !holdsMiddle(piece, 0, file.size)) return;
  const from = split ? piece.from : 0;
  const to = split && piece.to < file.size ? piece.to : Infinity;
  const text = await openText(file, plan.request, from === 0 ? to + OVERRUN_BYTES : 0);
  let { window } = text;
  try {
    const layout = detectLayout(text.sample, plan.request, plan.text);
    if (!layout) return;
    const scanner = new LineScanner({
      ...rowReaders(scan, file.uri, layout),
      request: plan.request,
      layout,
      encoding: text.sample.encoding,
      outcome: scan.outcome,
      file: piece.file,
      filter,
    });
    if (from === 0) {
      window.consume(layout.skipBytes);
      scanner.lines = layout.skipLines;
      noteFirstLines(scan, text, layout);
    } else {
      await window.close();
      const before = Math.max(from, layout.skipBytes) - 1;
      window = new ByteWindow(file.blocks(before, to + OVERRUN_BYTES), before);
      await skipLine(window);
      scan.outcome.entered = { file: piece.file, offset: window.offset };
    }
    await scanWindows(scanner, window, split ? Math.min(to, file.size) : to, async () => {
      await scan.target.drain();
      const read = text.compression ? text.consumed.bytes : window.offset;
      scan.onProgress(Math.max(read - from, 0) / (Math.min(to, file.size) - from));
    });
    if (to < Infinity) {
      scan.outcome.left = { file: piece.file, offset: window.offset, lines: scanner.lines };
    }
  } finally {
    await window.close();
  }
}

function noteFirstLines(scan: PieceScan, { sample }: TextFile, layout: TextLayout): void {
  const { outcome, piece, plan } = scan;
  for (const line of layout.titleLines) noteSight(outcome, 'titleRow', piece.file, line);
  if (layout.hasHeader !== plan.text!.hasHeader)
    noteSight(
      outcome,
      'headerUnlikeFirst',
      piece.file,
      layout.skipLines + Number(!layout.hasHeader),
    );
  if (sample.encoding === 'windows-1252' && !plan.request.spec.encoding) {
    noteSight(outcome, 'windows1252File', piece.file, 1);
  }
}

/** Moves to the next line, which starts a row unless it is inside quotes. */
async function skipLine(window: ByteWindow): Promise<void> {
  // Past the limit, the share before this one reports the line.
  while (wholeLines(window.bytes, window.ended) === 0 && window.bytes.length <= LIMITS.lineBytes) {
    if (window.ended) return;
    await window.extend(Math.max(window.bytes.length, OVERRUN_BYTES));
  }
  window.consume(nextLine(window.bytes, 0, window.bytes.length));
}

async function scanWindows(
  scanner: LineScanner,
  window: ByteWindow,
  to: number,
  afterWindow: () => Promise<void>,
): Promise<void> {
  while (window.offset < to) {
    const lines = window.bytes.subarray(0, wholeLines(window.bytes, window.ended));
    window.consume(scanner.scan(lines, Math.min(lines.length, to - window.offset), window.ended));
    await scanner.settle(lines, window.ended);
    if (scanner.stopped) return;
    await afterWindow();
    if (window.ended || window.offset >= to) return;
    const carried = window.bytes.length;
    if (carried > LIMITS.lineBytes) {
      return scanner.fail(LONG_ROW);
    }
    const unread = to + OVERRUN_BYTES - window.offset - carried;
    // An unfinished row is parsed again from its start, so the window at least doubles.
    const room = Math.min(carried, LIMITS.lineBytes + 1 - carried);
    await window.extend(Math.max(Math.min(WINDOW_BYTES, unread), room, OVERRUN_BYTES));
  }
}
