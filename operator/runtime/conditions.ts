import { formatTime, type Condition } from '../../api/conditions.ts';

/** Why something is as it is: a word for programs, and a line for people. */
export interface Cause {
  reason: string;
  message: string;
}

const LONGEST_MESSAGE = 1000;

/** Messages quote users' files and other programs, which may hold anything at any length. */
export function oneLine(text: string, longest = LONGEST_MESSAGE): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (line.length <= longest) return wellFormed(line);
  // The start names the thing and the end gives the remedy.
  const half = Math.floor(longest / 2) - 2;
  return wellFormed(`${line.slice(0, half)} … ${line.slice(-half)}`);
}

/** The server replaces half a surrogate pair, and the status would never match what was sent. */
function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\uFFFD');
}

export function findCondition(
  conditions: Condition[] | undefined,
  type: string,
): Condition | undefined {
  return conditions?.find((condition) => condition.type === type);
}

export function holds(conditions: Condition[] | undefined, type: string): boolean {
  return findCondition(conditions, type)?.status === 'True';
}

/** Makes conditions that keep their `lastTransitionTime` for as long as their status holds. */
export function conditionMaker(
  before: Condition[] | undefined,
  observedGeneration: number | undefined,
  now: number,
): (type: string, isTrue: boolean, cause: Cause) => Condition {
  return (type, isTrue, { reason, message }) => {
    const status = isTrue ? 'True' : 'False';
    const earlier = findCondition(before, type);
    const lastTransitionTime =
      earlier?.status === status ? earlier.lastTransitionTime : formatTime(now);
    return {
      type,
      status,
      reason,
      message: oneLine(message),
      lastTransitionTime,
      observedGeneration,
    };
  };
}

/** `idle` is none of the three, as when a job is suspended. */
export type Health = 'Ready' | 'Reconciling' | 'Stalled' | 'idle';

/** The conditions that Flux, `helm --wait` and other users of kstatus read, `Ready` first. */
export function healthConditions(
  make: ReturnType<typeof conditionMaker>,
  health: Health,
  cause: Cause,
): Condition[] {
  return ['Ready', 'Reconciling', 'Stalled'].map((type) => make(type, type === health, cause));
}

export function isNews(
  before: Condition[] | undefined,
  { type, status, reason }: Condition,
): boolean {
  const earlier = findCondition(before, type);
  return earlier?.status !== status || earlier.reason !== reason;
}
