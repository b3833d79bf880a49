const dayOf = (date: Date): string =>
  date.toLocaleDateString('en-GB', { day: 'numeric', month: 'short' });

/** In the reader's time zone, with the date unless it is today's. */
export function clockTime(time: string): string {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();
  return (today ? '' : `${dayOf(date)} `) + date.toLocaleTimeString('en-GB');
}

/** No finer than it needs to be: `2 Mar`, `10:05` or `10:05:30`. */
export function tickLabel(date: Date): string {
  const time = date.toLocaleTimeString('en-GB').replace(/:00$/, '');
  return time === '00:00' ? dayOf(date) : time;
}

/** `45 s`, `1 min`, `2 h 5 min` */
export function lengthOfTime(seconds: number): string {
  const parts = [
    [Math.floor(seconds / 3600), 'h'],
    [Math.floor(seconds / 60) % 60, 'min'],
    [seconds % 60, 's'],
  ].filter(([amount]) => amount !== 0);
  return parts.slice(0, 2).flat().join(' ');
}
