// When the rounds end, and what is said of that.
import type { FiguresOf, SettingsOf } from '../../../api/analyses/catalogue.ts';
import type { Remarks } from '../algorithm.ts';

export type Settings = SettingsOf<'pageRank'>;
export type StopReason = FiguresOf<'pageRank'>['stoppedBy'];

export interface Course {
  /** The L1 change of each round so far. */
  residuals: number[];
  /** The top `stableTop` nodes. */
  leaders?: Uint32Array;
}

export const lastRound = (settings: Settings): number =>
  settings.iterations ?? settings.maxIterations;

export function stopReason(
  settings: Settings,
  before: Course,
  now: Course,
): StopReason | undefined {
  const { iterations, tolerance, maxIterations, maxRankChanges = 0 } = settings;
  const round = now.residuals.length;
  if (iterations !== undefined) return round >= iterations ? 'iterations' : undefined;
  if (now.residuals[round - 1] <= tolerance) return 'tolerance';
  const changes = before.leaders?.filter((node, place) => node !== now.leaders?.[place]).length;
  if (changes !== undefined && changes <= maxRankChanges) return 'stableTop';
  return round >= maxIterations ? 'maxIterations' : undefined;
}

export function describeEnd(
  { tolerance }: Settings,
  residuals: number[],
  stoppedBy: StopReason,
): Remarks<FiguresOf<'pageRank'>> {
  const [iterations, residual] = [residuals.length, residuals[residuals.length - 1]];
  const converged = stoppedBy === 'stableTop' || residual <= tolerance;
  const warning = `PageRank had not converged after ${iterations} rounds (the last changed the scores by ${residual.toPrecision(2)}); raise pageRank.maxIterations or pageRank.tolerance`;
  return {
    figures: { iterations, converged, stoppedBy, residual },
    warnings: stoppedBy === 'maxIterations' ? [warning] : [],
  };
}
