import { InputError } from '../../api/errors.ts';
import type { Machine } from '../machine.ts';
import { awaitedLater, StoredFile } from './bytes/stored-file.ts';
import { emptyOutcome, type ScanOutcome } from './outcome.ts';
import { piecesOf, type Piece, type ScanHooks, type Share, type SourcePlan } from './plan.ts';
import { openTextReader } from './text/scan-text.ts';
import type { Target, PieceReader } from './piece-scan.ts';

/** How many files are opened ahead, which hides a bucket's delay when the files are small. */
const FILES_AHEAD = 8;

/** Scans the pieces of a share in order, up to the first fault in the input. */
export async function scanShare(
  plan: SourcePlan,
  share: Share,
  target: Target,
  machine: Machine,
  hooks: ScanHooks,
): Promise<ScanOutcome> {
  const outcome = emptyOutcome();
  const pieces = plan.text || plan.parquetColumns ? piecesOf(plan.files, share) : [];
  if (pieces.length === 0) return outcome;
  const reader: PieceReader = plan.text
    ? await openTextReader(plan)
    : await parquetReader(plan, machine);
  const total = pieces.reduce((sum, { from, to }) => sum + to - from, 0);
  let done = 0;
  try {
    for await (const [piece, file] of openAhead(pieces, plan, machine)) {
      const onProgress = (part: number): void => {
        hooks.signal.throwIfAborted();
        hooks.onProgress((done + Math.min(part, 1) * (piece.to - piece.from)) / total);
      };
      const { wholeFiles } = share;
      await reader.scan({ plan, piece, wholeFiles, target, outcome, onProgress }, file);
      if (outcome.fault || (outcome.skipped > 0 && plan.request.spec.onBadRow === 'fail')) break;
      onProgress(1);
      done += piece.to - piece.from;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    outcome.fault = { message: error.message };
  } finally {
    await reader.close?.();
  }
  return outcome;
}

async function parquetReader(plan: SourcePlan, machine: Machine): Promise<PieceReader> {
  const { openParquetReader } = await import('./parquet/scan-parquet.ts');
  return openParquetReader(machine, plan.condition !== undefined);
}

async function* openAhead(
  pieces: Piece[],
  { files }: SourcePlan,
  { storage }: Machine,
): AsyncGenerator<[Piece, StoredFile]> {
  const opening: Promise<StoredFile>[] = [];
  for (const [index, piece] of pieces.entries()) {
    for (const { file } of pieces.slice(index + opening.length, index + FILES_AHEAD)) {
      opening.push(awaitedLater(StoredFile.open(files[file], storage)));
    }
    yield [piece, await opening.shift()!];
  }
}
