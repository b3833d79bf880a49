import type { Colouring, Group } from './colourings.ts';
import type { Dot, Picture } from './painter.ts';
import type { Network, Place } from './places.ts';

/** What the reader has chosen to look at. */
export interface Focus {
  colouring: Colouring;
  selected?: Place;
  group?: Group;
}

export interface Scene extends Picture {
  dotOf: Map<Place, Dot>;
  /** Those in full colour, in the order in which they deserve a label. */
  lit: Place[];
}

const MARGIN = 28;
const NAMED_LEADERS = 16;

export function composeScene(network: Network, focus: Focus, stage: HTMLElement): Scene {
  const { clientWidth: width, clientHeight: height } = stage;
  const { selected, group, colouring } = focus;
  const all = new Set([...network.leaders.slice(0, NAMED_LEADERS), ...network.places]);
  const lit = selected ? [selected, ...selected.neighbours] : (group?.members ?? [...all]);
  const isLit = new Set(lit);
  const colourOf = new Map<Place, string>();
  for (const { colour, members } of colouring.groups) {
    const resolved = resolveColour(colour, stage);
    for (const member of members) colourOf.set(member, resolved);
  }
  const faded = resolveColour('var(--line)', stage);
  const grey = resolveColour('var(--link)', stage);

  const project = fitInto(network.places, width, height);
  const order = [...network.places.filter((place) => !isLit.has(place)), ...lit.toReversed()];
  const dots = order.map((place) => ({
    ...project(place),
    colour: isLit.has(place) ? colourOf.get(place)! : faded,
  }));
  const position = new Map(order.map((place, at) => [place, at]));
  const links = selected
    ? selected.neighbours.map((neighbour) => [selected, neighbour])
    : network.drawnLinks.filter(([a, b]) => isLit.has(a) && isLit.has(b));
  // Lines that meet in one node hide more than as many spread over the map.
  const crowding = (links.length + 1) * (selected ? 10 : 1);
  const opacity = Math.min(0.7, Math.max(0.16, Math.sqrt(width / 3 / crowding)));
  // Many long links between clusters would outweigh the short ones inside them.
  const bridges = links.filter(([a, b]) => a.cluster !== b.cluster).length;
  const bridgeFade = Math.min(0.65, Math.sqrt(70 / bridges));
  const lines = links.map(([a, b]) => ({
    from: position.get(a)!,
    to: position.get(b)!,
    colour: selected || colourOf.get(a) === colourOf.get(b) ? colourOf.get(b)! : grey,
    opacity: selected || a.cluster === b.cluster ? opacity : opacity * bridgeFade,
  }));
  return {
    width,
    height,
    dots,
    lines,

    lit,
    dotOf: new Map(order.map((place, at) => [place, dots[at]])),
  };
}

function resolveColour(colour: string, within: HTMLElement): string {
  within.style.caretColor = colour;
  return getComputedStyle(within).caretColor;
}

function fitInto(
  places: Place[],
  width: number,
  height: number,
): (place: Place) => Omit<Dot, 'colour'> {
  const extent = (axis: 'x' | 'y', room: number): { middle: number; scale: number } => {
    const low = Math.min(...places.map((place) => place[axis] - place.radius));
    const high = Math.max(...places.map((place) => place[axis] + place.radius));
    // A handful of nodes looks lost when it is pushed to the edges.
    const margin = Math.max(Math.min(MARGIN, room / 30), room / (2 + places.length));
    return { middle: (low + high) / 2, scale: (room - 2 * margin) / Math.max(high - low, 500) };
  };
  const [across, down] = [extent('x', width), extent('y', height)];
  const scale = Math.min(across.scale, down.scale);
  // Stretching a little fills a wide or tall stage, and cannot make circles overlap.
  const stretched = (axis: { scale: number }): number => Math.min(axis.scale, scale * 1.3);
  return ({ x, y, radius }) => ({
    x: width / 2 + (x - across.middle) * stretched(across),
    y: height / 2 + (y - down.middle) * stretched(down),
    radius: Math.max(width < 600 ? 1.1 : 1.6, radius * scale),
  });
}
