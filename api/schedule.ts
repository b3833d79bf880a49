import { Cron } from 'croner';
import { InputError } from './errors.ts';

/** Times are in milliseconds since 1970. */
export interface Schedule {
  /** The first scheduled time after `time`. */
  after(time: number): number | undefined;
  /** The last scheduled time up to and including `time`. */
  upTo(time: number): number | undefined;
}

export function readSchedule(schedule: string, timeZone: string): Schedule {
  checkTimeZone(timeZone);
  const cron = parse(schedule, timeZone);
  return {
    after: (time) => cron.nextRun(new Date(time))?.getTime(),
    upTo: (time) => cron.previousRuns(1, new Date(time - (time % 1000) + 1000))[0]?.getTime(),
  };
}

function checkTimeZone(timeZone: string): void {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    throw new InputError(
      `timeZone ${JSON.stringify(timeZone)} is unknown; use an IANA name such as Europe/Paris`,
    );
  }
}

function parse(schedule: string, timezone: string): Cron {
  const refuse = (why: string): InputError =>
    new InputError(
      `schedule ${JSON.stringify(schedule)} ${why}; give minute, hour, day, month and weekday, as in "0 3 * * *"`,
    );
  // The library would read text with a colon as a single date.
  if (schedule.includes(':')) throw refuse('is not a cron expression');
  let cron: Cron;
  try {
    // CronJobs accept steps from a number, such as 5/15, which the library calls sloppy.
    cron = new Cron(schedule, { timezone, mode: '5-part', sloppyRanges: true });
  } catch (error) {
    throw refuse(`is not valid (${(error as Error).message.replace(/^CronPattern: /, '')})`);
  }
  if (cron.nextRun(new Date(0)) === null) throw refuse('names a day that never comes');
  return cron;
}
