import type { Summary } from '../api/summary.ts';

/** The fastest or the median of some runs of one program, from its start to its exit. */
export interface Timing {
  name: string;
  seconds: number;
  everyRunSeconds: number[];
  stageSeconds: Record<string, number>;
  /** Each process's own peak, the first process first. */
  peakBytes: number[];
  summary?: Summary;
}

export interface Target {
  what: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
}

export interface Outcome {
  timings: Timing[];
  /** What was checked and found to agree. */
  agreement: string[];
  targets: Target[];
  /** Why nothing was measured. */
  skipped?: string;
}

/** What one `npm run bench` saves. */
export interface Figures {
  date: string;
  commit: string;
  machine: { cores: number; processor: string; memoryBytes: number; loadAtStart: number };
  versions: string;
  scale: number;
  jobs: Record<string, Outcome>;
}

/** The sum of peaks that need not coincide, so never less than what was in use at once. */
export function totalBytes({ peakBytes }: Timing): number {
  return peakBytes.reduce((sum, bytes) => sum + bytes, 0);
}

export function largestProcessBytes({ peakBytes }: Timing): number {
  return Math.max(...peakBytes);
}

export function isMet({ value, atLeast = -Infinity, atMost = Infinity }: Target): boolean {
  return value >= atLeast && value <= atMost;
}

export function speedOver(peer: Timing, ours: Timing, atLeast?: number): Target {
  const what = `${ours.name}: speed over ${peer.name}`;
  return { what, value: peer.seconds / ours.seconds, unit: 'x', atLeast };
}

export function memoryInAll(timing: Timing, atMost: number): Target {
  const what = `${timing.name}: memory in all`;
  return { what, value: totalBytes(timing) / 1e9, unit: 'GB', atMost };
}
