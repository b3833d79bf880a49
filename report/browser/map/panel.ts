// What stands beside the map: its legend, or the details of the chosen node.
import { counted, formatCount } from '../../../api/wording.ts';
import { facts, swatch } from '../../look/blocks.ts';
import { button, element, type Child } from '../../look/dom.ts';
import type { PageData } from '../../page-data.ts';
import { lowered, measuresOf, measureText, nameOf, scoreName } from '../names.ts';
import type { Colouring, Group } from './colourings.ts';
import type { Place } from './places.ts';

const LISTED_NEIGHBOURS = 30;

export function describePlace(data: PageData, { node }: Place, columns: number): HTMLElement[] {
  const attributes = data.attributeNames
    .slice(0, columns)
    .map((name, at): [string, Child] => [name, node.attributes[at]]);
  return [
    element('h3', { dir: 'auto' }, nameOf(node)),
    facts([
      ['Id', nameOf(node) !== node.id && node.id],
      ['Kind', node.kind],
      ['Rank', formatCount(node.rank)],
      ...measuresOf(data).map((measure): [string, Child] => [
        measure.name,
        measureText(measure, node),
      ]),
      ...attributes,
    ]),
  ];
}

function row(colour: string, name: string, figure: string, onPress: () => void): HTMLElement {
  const parts = [
    swatch(colour),
    element('bdi', { class: 'clipped' }, name),
    element('span', { class: 'note' }, figure),
  ];
  return button({ class: 'plain map-row', title: name }, onPress, ...parts);
}

export function neighbourList(
  data: PageData,
  { neighbours }: Place,
  colouring: Colouring,
  onChoose: (place: Place) => void,
): HTMLElement[] {
  const sampled = data.map.linksGathered < data.map.linksInGraph;
  const listed =
    neighbours.length > LISTED_NEIGHBOURS ? `. The ${LISTED_NEIGHBOURS} ranked highest:` : '';
  const rows = neighbours.slice(0, LISTED_NEIGHBOURS).map((place) => {
    const { colour } = colouring.groups.find(({ members }) => members.includes(place))!;
    return row(colour, nameOf(place.node), `#${formatCount(place.node.rank)}`, () =>
      onChoose(place),
    );
  });
  const count = `${sampled ? 'At least ' : ''}${counted(neighbours.length, 'neighbour')} on the map${listed}`;
  return [
    element('p', { class: 'note' }, count),
    element('div', { class: 'map-neighbours' }, ...rows),
  ];
}

/** Pressing a group lights it up, and pressing it again shows all. */
export function groupList(
  { groups, note }: Colouring,
  onChoose: (group?: Group) => void,
): HTMLElement[] {
  const rows = groups.map((group, at) =>
    row(group.colour, group.name, formatCount(group.members.length), () => {
      const pressed = rows[at].ariaPressed !== 'true';
      rows.forEach((other, position) => (other.ariaPressed = String(pressed && position === at)));
      onChoose(pressed ? group : undefined);
    }),
  );
  for (const made of rows) made.ariaPressed = 'false';
  return [element('div', { class: 'map-groups' }, ...rows), element('p', { class: 'note' }, note)];
}

export function mapKey(data: PageData): HTMLElement {
  const { circles, drawnLinks, neighbourGaps, linksInGraph, linksGathered, linksPerNode } =
    data.map;
  const { nodes } = data.summary.graph;
  const pairs = neighbourGaps.reduce((sum, gaps) => sum + gaps.length, 0);
  const who =
    circles.length < nodes
      ? `The top ${formatCount(circles.length)} of ${formatCount(nodes)} nodes${data.map.overview ? ', with the leaders of the largest communities' : ''}`
      : 'Every node';
  const links =
    drawnLinks.length < pairs || linksGathered < linksInGraph
      ? `Links are thinned to each node’s ${linksPerNode} strongest: ${formatCount(drawnLinks.length)} of ${formatCount(linksInGraph)} are drawn.`
      : 'All links among them are drawn.';
  return element(
    'div',
    { class: 'map-key note' },
    element(
      'p',
      {},
      `${who}. A circle’s area is its ${lowered(scoreName(data))}, and strongly linked nodes sit close. ${links}`,
    ),
    element(
      'p',
      {},
      'Click a node to light up its neighbours. Drag to pan; pinch, or click and scroll, to zoom.',
    ),
  );
}
