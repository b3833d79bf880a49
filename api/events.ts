import type { AnalysisName } from './analyses/catalogue.ts';
import type { Summary } from './summary.ts';

export type StageName =
  'plan' | 'scan' | 'shuffle' | 'previous' | AnalysisName | 'write' | 'report';

export interface Progress {
  stage: StageName;
  round?: number;
  /** Known in advance only for a fixed number of rounds. */
  rounds?: number;
  /** How much of the stage is done, from 0 to 1, where that can be told. */
  fraction?: number;
}

/** What an executor tells whoever watches it: the terminal, or the operator through the log. */
export type ExecutorEvent =
  | ({ event: 'progress' } & Progress)
  /** The run waits for executors that are missing or slow. The next `progress` ends the wait. */
  | { event: 'waiting'; message: string }
  | { event: 'takeover'; partition: number }
  | { event: 'finished'; summary: Summary };
