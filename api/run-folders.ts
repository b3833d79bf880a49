// A scheduled run writes to a folder that is named for its time, so the names sort by time.

export const runFolder = (time: string): string => time.replaceAll(':', '-');

export const isRunFolder = (name: string): boolean =>
  /^\d{4}-\d\d-\d\dT\d\d-\d\d-\d\dZ$/.test(name);
