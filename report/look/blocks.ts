import { button, element, type Child } from './dom.ts';

export const SERIES_COLOURS = 10;

/** A CSS colour that follows the theme. Positions past the palette, and -1, are grey. */
export function seriesColour(position: number): string {
  return position >= 0 && position < SERIES_COLOURS ? `var(--series-${position})` : 'var(--rest)';
}

export function pageHeader(product: string, title: string, ...subtitle: Child[]): HTMLElement {
  return element(
    'header',
    { class: 'page-header' },
    element('p', { class: 'eyebrow' }, product),
    element('h1', {}, title),
    element('p', { class: 'note' }, ...subtitle),
    button({ class: 'theme', 'aria-label': 'Switch between light and dark' }, switchTheme, '◐'),
  );
}

function switchTheme(): void {
  const root = document.documentElement;
  root.dataset.theme = getComputedStyle(root).colorScheme === 'dark' ? 'light' : 'dark';
  dispatchEvent(new Event('themechange'));
}

/** For pictures that cannot follow CSS colours by themselves. */
export function onThemeChange(listener: () => void): void {
  addEventListener('themechange', listener);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', listener);
}

/** A heading over cards, which stand two abreast where there is room. */
export function section(id: string, title: string, ...cards: Child[]): HTMLElement {
  return element(
    'section',
    { id, 'aria-labelledby': `${id}-title` },
    element('h2', { id: `${id}-title` }, title),
    element('div', { class: 'cards' }, ...cards),
  );
}

export function card(title: string, note: string, ...content: Child[]): HTMLElement {
  return element(
    'article',
    { class: 'card' },
    element('h3', {}, title),
    note !== '' && element('p', { class: 'note' }, note),
    ...content,
  );
}

export interface Tile {
  label: string;
  value: string;
  note?: string;
}

/** Headline figures in a row. */
export function tiles(figures: Tile[]): HTMLElement {
  const tile = ({ label, value, note }: Tile): HTMLElement =>
    element(
      'div',
      {},
      element('dt', {}, label),
      element('dd', { class: 'figure' }, value),
      note !== undefined && element('dd', { class: 'note' }, note),
    );
  return element('dl', { class: 'tiles' }, ...figures.map(tile));
}

/** Names and values in two columns. A fact without a value is left out. */
export function facts(rows: [name: string, value: Child][]): HTMLElement {
  const cells = rows.flatMap(([name, value]) =>
    value ? [element('dt', {}, name), element('dd', {}, value)] : [],
  );
  return element('dl', { class: 'facts' }, ...cells);
}

export function swatch(colour: string): HTMLElement {
  const dot = element('span', { class: 'swatch' });
  dot.style.background = colour;
  return dot;
}

export function legend(entries: { name: string; colour: string }[]): HTMLElement {
  const items = entries.map(({ name, colour }) =>
    element('li', { title: name }, swatch(colour), element('bdi', { class: 'clipped' }, name)),
  );
  return element('ul', { class: 'legend' }, ...items);
}

/** A box that scrolls, by keyboard too, when its table is too large. */
export function scroller(label: string, content: HTMLElement): HTMLElement {
  const attributes = { class: 'scroller', tabindex: '0', role: 'group', 'aria-label': label };
  return element('div', attributes, content);
}

/** Columns whose heading is in `numeric` align to the right. */
export function table(headings: string[], rows: Child[][], numeric: string[] = []): HTMLElement {
  const line = (tag: 'th' | 'td', cells: Child[]): HTMLElement => {
    const align = (at: number): string => (numeric.includes(headings[at]) ? 'number' : 'text');
    return element('tr', {}, ...cells.map((cell, at) => element(tag, { class: align(at) }, cell)));
  };
  const body = element('tbody', {}, ...rows.map((cells) => line('td', cells)));
  return scroller(
    headings.join(', '),
    element('table', {}, element('thead', {}, line('th', headings)), body),
  );
}
