import pino, { type Logger } from 'pino';

/** JSON lines, written at once so that none is lost at exit. Log collectors know `severity`. */
export function createLog(level = 'info'): Logger {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label, number) => ({ level: number, severity: label.toUpperCase() }) },
    },
    pino.destination({ sync: true }),
  );
}
