import { communities } from '../../../api/analyses/communities.ts';
import { inWords, plural } from '../../../api/wording.ts';
import { SERIES_COLOURS, seriesColour } from '../../look/blocks.ts';
import type { Overview } from '../../map/overview.ts';
import type { PageData } from '../../page-data.ts';
import { addedMeasures, groupingsOf, kindsOf, lowered, nameOf, type Measure } from '../names.ts';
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

/** The colours `--ramp-0` and on, from the lowest values to the highest. */
const RAMP_COLOURS = 6;

/** Those that suit the graph, the best first. */
export function colouringsOf(data: PageData, places: Place[]): Colouring[] {
  const { overview } = data.map;
  const colourings = overview ? [byCommunity(data, overview, places)] : [];
  if (data.summary.graph.kinds) {
    const groups = kindsOf(data).map((kind, at) => ({
      name: kind!,
      colour: seriesColour(at),
      members: places.filter(({ node }) => node.kind === kind),
    }));
    colourings.push({ name: 'kind', note: '', groups });
  }
  if (!overview) {
    colourings.push({
      name: 'cluster',
      note: `Clusters are found on this map, and named for their top members. ${cohesion(places)}`,
      groups: largestGroups(places, ({ cluster }) => cluster),
    });
  }
  for (const { column } of groupingsOf(data)) {
    if (overview && column === communities.output.nodeColumn) continue;
    const labelOf = ({ node }: Place): unknown => node.measures[column];
    if (places.every((place) => labelOf(place) === labelOf(places[0]))) continue;
    colourings.push({
      name: lowered(inWords(column)),
      note: `${plural(inWords(column))} are named for their top members.`,
      groups: largestGroups(places, labelOf),
    });
  }
  for (const measure of addedMeasures(data)) {
    const groups = bands(places, measure);
    if (groups.length > 1) colourings.push({ name: lowered(measure.name), note: '', groups });
  }
  return colourings;
}

/** The largest have the colours that they have in the overview. */
function byCommunity({ nodes }: PageData, { discs }: Overview, places: Place[]): Colouring {
  const coloured = discs.slice(0, SERIES_COLOURS).map(({ leaders }, at) => ({
    name: leaders
      .slice(0, 2)
      .map((leader) => nameOf(nodes[leader]))
      .join(', '),
    colour: seriesColour(at),
    members: places.filter(({ cluster }) => cluster === at),
  }));
  const members = places.filter(({ cluster }) => cluster >= coloured.length);
  const groups = [...coloured, { name: 'Others', colour: seriesColour(-1), members }];
  return {
    name: 'community',
    note: 'Communities of the whole graph, the largest first, named for their top members. The figures count those on the map.',
    groups: groups.filter((group) => group.members.length > 0),
  };
}

/** A band for each value if they are few, else bands of about equal numbers of places. */
function bands(places: Place[], { of, format, absent = 'no value' }: Measure): Group[] {
  const all = places.flatMap(({ node }) => of(node) ?? []).sort((a, b) => a - b);
  const distinct = [...new Set(all)];
  const values = distinct.length <= RAMP_COLOURS ? distinct : all;
  const quantile = (_: unknown, at: number): number =>
    values[Math.floor((at * values.length) / RAMP_COLOURS)];
  const starts = [...new Set(Array.from({ length: all.length && RAMP_COLOURS }, quantile))];
  const bandOf = ({ node }: Place): number =>
    starts.findLastIndex((start) => start <= (of(node) ?? NaN));
  const groups = starts.map((from, at) => {
    const to = all.findLast((value) => value < (starts[at + 1] ?? Infinity))!;
    return {
      name: [...new Set([from, to].map(format))].join(' – '),
      colour: `var(--ramp-${Math.round((at * (RAMP_COLOURS - 1)) / (starts.length - 1 || 1))})`,
      members: places.filter((place) => bandOf(place) === at),
    };
  });
  const members = places.filter((place) => bandOf(place) < 0);
  return members.length > 0
    ? [...groups, { name: absent, colour: seriesColour(-1), members }]
    : groups;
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
