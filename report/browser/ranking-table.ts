import { counted, formatCount, inWords } from '../../api/wording.ts';
import { card, scroller } from '../look/blocks.ts';
import { button, element, fill, type Child } from '../look/dom.ts';
import type { PageData } from '../page-data.ts';
import type { ReportNode } from '../report-data.ts';
import type { MapSection } from './map/section.ts';
import { folded, groupingsOf, measuresOf, measureText, nameOf } from './names.ts';

interface Column {
  name: string;
  numeric?: boolean;
  /** What it sorts by. Empty text comes last in either direction. */
  value(node: ReportNode): string | number;
  cell?(node: ReportNode): Child;
}

const PAGE_ROWS = 15;

export function rankingTable(data: PageData, map: MapSection): HTMLElement {
  const nodes = data.nodes.filter(({ rank }) => rank <= data.tableRows);
  const columns = columnsOf(data, map);
  const search = element('input', {
    type: 'search',
    placeholder: 'Search the table',
    'aria-label': 'Search the table',
  });
  const status = element('span', { class: 'note', role: 'status' });
  const body = element('tbody');
  const previous = button({ 'aria-label': 'Previous rows' }, () => show(first - PAGE_ROWS), '←');
  const next = button({ 'aria-label': 'Next rows' }, () => show(first + PAGE_ROWS), '→');
  const headings = columns.map((column, at) =>
    element(
      'th',
      { scope: 'col', class: alignment(column) },
      button({ class: 'plain' }, () => sortBy(at), column.name),
    ),
  );
  let sorted = nodes;
  let first = 0;

  function sortBy(at: number): void {
    const was = headings[at].getAttribute('aria-sort');
    const falling = was === null ? at > 0 && columns[at].numeric === true : was === 'ascending';
    for (const heading of headings) heading.removeAttribute('aria-sort');
    headings[at].setAttribute('aria-sort', falling ? 'descending' : 'ascending');
    sorted = nodes.toSorted(comparing(columns[at], falling ? -1 : 1));
    show(0);
  }

  function show(from: number): void {
    const query = folded(search.value.trim());
    const found = query === '' ? sorted : sorted.filter((node) => matches(node, query));
    if (from < 0 || (from > 0 && from >= found.length)) return;
    first = from;
    const shown = found.slice(first, first + PAGE_ROWS);
    fill(
      body,
      ...shown.map((node) => element('tr', {}, ...columns.map((column) => cell(column, node)))),
    );
    const range = `${formatCount(first + 1)}–${formatCount(first + shown.length)} of ${formatCount(found.length)}`;
    status.textContent = found.length > 0 ? range : 'No match';
    previous.ariaDisabled = String(first === 0);
    next.ariaDisabled = String(first + PAGE_ROWS >= found.length);
  }

  search.addEventListener('input', () => show(0));
  sortBy(0);
  const all = nodes.length === data.summary.graph.nodes;
  const made = card(
    all
      ? 'All nodes'
      : `Top ${formatCount(data.tableRows)}${data.summary.graph.kinds ? ' of each kind' : ''}`,
    `Press a heading to sort, or a name to find it on the map.${omissions(data)}`,
    element('div', { class: 'toolbar' }, search, status, previous, next),
    scroller(
      'Top nodes',
      element('table', {}, element('thead', {}, element('tr', {}, ...headings)), body),
    ),
  );
  made.classList.add('wide', 'ranking-table');
  return made;
}

function columnsOf(data: PageData, map: MapSection): Column[] {
  const has = (field: 'label' | 'kind'): boolean => data.nodes.some((node) => node[field]);
  const name = (node: ReportNode): Child =>
    map.has(node)
      ? button({ class: 'plain link' }, () => map.reveal(node), nameOf(node))
      : nameOf(node);
  const columns: (Column | false)[] = [
    { name: 'Rank', numeric: true, value: (node) => node.rank },
    { name: has('label') ? 'Name' : 'Id', value: nameOf, cell: name },
    has('label') && { name: 'Id', value: (node) => node.id },
    has('kind') && { name: 'Kind', value: (node) => node.kind ?? '' },
    ...measuresOf(data).map((measure) => ({
      name: measure.name,
      numeric: true,
      value: (node: ReportNode) => measure.of(node) ?? '',
      cell: (node: ReportNode) => measureText(measure, node),
    })),
    ...groupingsOf(data)
      .filter(({ groups }) => groups !== 1)
      .map(({ column }) => ({
        name: inWords(column),
        value: (node: ReportNode) => node.measures[column] ?? '',
      })),
    ...data.attributeNames.map((name, at) => attributeColumn(data, name, at)),
  ];
  return columns.filter((column) => column !== false);
}

function attributeColumn({ nodes }: PageData, name: string, at: number): Column {
  const text = (node: ReportNode): string => node.attributes[at] ?? '';
  const numeric = nodes.every((node) => Number.isFinite(Number(text(node))));
  return {
    name,
    numeric,
    cell: text,
    value: (node) => (numeric && text(node) !== '' ? Number(text(node)) : text(node)),
  };
}

function alignment({ numeric }: Column): string {
  return numeric ? 'number' : 'text';
}

function cell(column: Column, node: ReportNode): HTMLElement {
  const text = String(column.value(node));
  return element('td', { class: alignment(column), title: text }, column.cell?.(node) ?? text);
}

function comparing(column: Column, direction: number): (a: ReportNode, b: ReportNode) => number {
  const collator = new Intl.Collator('en', { numeric: true });
  return (left, right) => {
    const [a, b] = [column.value(left), column.value(right)];
    if (a === '' || b === '') return Number(a === '') - Number(b === '');
    return (
      direction * (column.numeric ? Number(a) - Number(b) : collator.compare(String(a), String(b)))
    );
  };
}

function matches({ id, label = '', kind = '', attributes }: ReportNode, query: string): boolean {
  return [id, label, kind, ...attributes].some((text) => folded(text).includes(query));
}

function omissions({ omitted: { columns, textsOver } }: PageData): string {
  return (
    (textsOver === undefined ? '' : ` Names of over ${textsOver} characters are shortened.`) +
    (columns === 0 ? '' : ` To keep this file small, it leaves out ${counted(columns, 'column')}.`)
  );
}
