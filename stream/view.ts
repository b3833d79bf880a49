import type { StreamProblem, StreamReport } from '../api/stream-status.ts';
import { formatCount } from '../api/wording.ts';
import type { Point, WindowStats } from './state/format.ts';

/** What `/api/stats` returns: the last closed window, and whether it can be trusted as current. */
export interface StreamView {
  name: string;
  replay: boolean;
  /** False if the figures leave out forks. A replay has whatever was recorded. */
  forks?: boolean;
  windowSeconds: number;
  /** The languages in the spec. One that was just added has no figures until a window closes. */
  watching: string[];
  window?: StreamReport['window'];
  languages: (WindowStats & { history: Point[] })[];
  /** Negative once the next window is overdue. */
  nextWindowInSeconds: number;
  stale: boolean;
  problems: StreamProblem[];
}

/** `~` before an estimate, `≥` before a lower bound. */
export function repositoriesMark(stats: Pick<WindowStats, 'estimated' | 'missedPushes'>): string {
  return (stats.missedPushes ? '≥' : '') + (stats.estimated ? '~' : '');
}

/** Why a window's count is not the whole, or undefined if it is. */
export function coverageNote({
  coverage,
  matchedInWindow,
}: Omit<Point, 'start' | 'end'>): string | undefined {
  if (coverage === 'complete') return undefined;
  if (coverage === 'interrupted') return 'incomplete: searches failed';
  return matchedInWindow === undefined
    ? 'a sample: GitHub had more'
    : `a sample: GitHub matched ${formatCount(matchedInWindow)}`;
}

/** A dash where nothing could be searched, so that an outage does not read as a quiet spell. */
export function pushesText({ coverage, pushedInWindow }: Omit<Point, 'start' | 'end'>): string {
  if (coverage === 'interrupted' && pushedInWindow === 0) return '–';
  return (coverage === 'complete' ? '' : '≥') + formatCount(pushedInWindow);
}
