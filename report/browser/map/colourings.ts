import { SERIES_COLOURS, seriesColour } from '../../look/blocks.ts';
import type { PageData } from '../../page-data.ts';
import { kindsOf, nameOf } from '../names.ts';
import type { Place } from './places.ts';

export interface Group {
  name: string;
  colour: string;
  members: Place[];
}

/** One way to divide the map. Every place is in one of its groups. */
export interface Colouring {
  name: string;
  note: string;
  groups: Group[];
}

/** Those that suit the graph, the best first. */
export function colouringsOf(data: PageData, places: Place[]): Colouring[] {
  const colourings: Colouring[] = [];
  if (data.summary.graph.kinds) {
    const groups = kindsOf(data).map((kind, at) => ({
      name: kind!,
      colour: seriesColour(at),
      members: places.filter(({ node }) => node.kind === kind),
    }));
    colourings.push({ name: 'kind', note: '', groups });
  }
  colourings.push({
    name: 'cluster',
    note: `Clusters are found on this map, and named for their top members. ${cohesion(places)}`,
    groups: largestGroups(places, ({ cluster }) => cluster),
  });
  if (places.some(({ node }) => node.component !== places[0].node.component)) {
    colourings.push({
      name: 'component',
      note: 'Components are named for their top members.',
      groups: largestGroups(places, ({ node }) => node.component),
    });
  }
  return colourings;
}

/** Even a random graph can be cut into clusters, so the reader is told how much these mean. */
function cohesion(places: Place[]): string {
  const ends = new Map<number, number>();
  let [all, inside] = [0, 0];
  for (const { cluster, neighbours } of places) {
    ends.set(cluster, (ends.get(cluster) ?? 0) + neighbours.length);
    all += neighbours.length;
    inside += neighbours.filter((other) => other.cluster === cluster).length;
  }
  if (ends.size < 2 || all === 0) return '';
  const chance = [...ends.values()].reduce((sum, count) => sum + (count / all) ** 2, 0);
  const verdict = inside / all - chance < 0.15 ? 'They are weak: ' : '';
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  return `${verdict}${percent(inside / all)} of links stay inside one, against ${percent(chance)} by chance.`;
}

function largestGroups(places: Place[], keyOf: (place: Place) => unknown): Group[] {
  const found = new Map<unknown, Place[]>();
  for (const place of places) {
    if (!found.get(keyOf(place))?.push(place)) found.set(keyOf(place), [place]);
  }
  const byKey = [...found.values()];
  const weight = (members: Place[]): number =>
    members.reduce((sum, { node }) => sum + node.score, 0);
  const coloured = byKey
    .filter((members) => members.length > 1)
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, SERIES_COLOURS);
  const groups = coloured.map((members, at) => ({
    name: members
      .slice(0, 2)
      .map(({ node }) => nameOf(node))
      .join(', '),
    colour: seriesColour(at),
    members,
  }));
  const others = byKey.filter((members) => !coloured.includes(members)).flat();
  return others.length > 0
    ? [...groups, { name: 'Others', colour: seriesColour(-1), members: others }]
    : groups;
}
