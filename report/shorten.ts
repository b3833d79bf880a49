/** Cuts out the middle, because long ids such as addresses often differ only at the end. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const tail = Math.floor(length / 3);
  const start = text.slice(0, length - tail - 1).replace(/[\ud800-\udbff]$/, '');
  return `${start}…${text.slice(-tail).replace(/^[\udc00-\udfff]/, '')}`;
}

/** A copy of plain data with every text in it shortened, keys apart. */
export function shortenTexts<Data>(data: Data, length: number): Data {
  if (typeof data === 'string') return shorten(data, length) as Data;
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.map((item: unknown) => shortenTexts(item, length)) as Data;
  const entries = Object.entries(data).map(([key, value]) => [key, shortenTexts(value, length)]);
  return Object.fromEntries(entries) as Data;
}

/** At most `count` positions below `length`: the first half in a row, the rest evenly to the end. */
export function earlyAndSpaced(length: number, count: number): number[] {
  const early = length <= count ? length : count >> 1;
  const step = (length - early) / (count - early);
  return Array.from({ length: Math.min(length, count) }, (_, at) =>
    at < early ? at : Math.round(early - 1 + (at - early + 1) * step),
  );
}

/** At most `count` items, evenly spaced from the first to the last. */
export function evenlySpaced<Item>(items: Item[], count: number): Item[] {
  if (items.length <= count) return items;
  const step = (items.length - 1) / (count - 1);
  return Array.from({ length: count }, (_, at) => items[Math.round(at * step)]);
}
