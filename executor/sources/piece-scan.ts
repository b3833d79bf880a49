import type { StoredFile } from './bytes/stored-file.ts';
import type { ScanOutcome } from './outcome.ts';
import type { Piece, SourcePlan } from './plan.ts';
import type { NodesRequest } from './request.ts';
import type { EdgeSink, NodeSink } from './sinks.ts';

export type Target = { drain(): Promise<void> } & (
  { role: 'edges'; sink: EdgeSink } | { role: 'nodes'; sink: NodeSink; request: NodesRequest }
);

/** All that a format's reader needs to scan one piece. */
export interface PieceScan {
  plan: SourcePlan;
  piece: Piece;
  wholeFiles: boolean;
  target: Target;
  outcome: ScanOutcome;
  /** Takes the part of the piece that is done, and throws if the scan is to stop. */
  onProgress(part: number): void;
}

export interface PieceReader {
  scan(scan: PieceScan, file: StoredFile): Promise<void>;
  close?(): Promise<void>;
}
