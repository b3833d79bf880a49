// The communities themselves: a disc for each, and a band for the edges between two.
import { counted, formatCount } from '../../../api/wording.ts';
import { card, seriesColour } from '../../look/blocks.ts';
import { element, fill } from '../../look/dom.ts';
import { createRuler, type TextRuler } from '../../look/text-fit.ts';
import type { Overview } from '../../map/overview.ts';
import type { PageData } from '../../page-data.ts';
import { nameOf } from '../names.ts';

type Disc = Overview['discs'][number] & { names: string[]; colour: string };

const [LINE_HEIGHT, WIDEST_NAME, WIDEST_BAND, MARGIN] = [15, 130, 16, 36];

function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

function fitted(discs: Disc[], width: number, height: number): Disc[] {
  const [across, down] = (['x', 'y'] as const).map((axis) => {
    const low = Math.min(...discs.map((disc) => disc[axis] - disc.radius));
    const high = Math.max(...discs.map((disc) => disc[axis] + disc.radius));
    const room = (axis === 'x' ? width : height) - 2 * MARGIN;
    return { middle: (low + high) / 2, scale: room / Math.max(high - low, 600) };
  });
  const scale = Math.min(across.scale, down.scale);
  return discs.map((disc) => ({
    ...disc,
    x: width / 2 + (disc.x - across.middle) * Math.min(across.scale, 1.8 * scale),
    y: height / 2 + (disc.y - down.middle) * Math.min(down.scale, 1.8 * scale),
    radius: disc.radius * scale,
  }));
}

/** Inside a large disc and under a small one. A name that would cover an earlier one is left out. */
function labels(discs: Disc[], ruler: TextRuler, stageWidth: number): SVGElement[] {
  const taken: { x: number; y: number; width: number; height: number }[] = [];
  return discs.flatMap(({ x: middle, y, radius, names, size }) => {
    const inside = radius >= 26 && ruler.width(names[0]) < 2 * radius;
    const shown = names.slice(0, inside ? Math.min(3, Math.floor(radius / 18)) : 1);
    const lines = shown.map((name) =>
      ruler.fit(name, inside ? 2 * radius : Math.min(WIDEST_NAME, stageWidth / 4)),
    );
    if (radius >= 16) lines.push(counted(size, 'node'));
    const [width, height] = [Math.max(...lines.map(ruler.width)), lines.length * LINE_HEIGHT];
    const x = Math.max(width / 2, Math.min(stageWidth - width / 2, middle));
    const box = { x, y: inside ? y : y + radius + 2 + height / 2, width, height };
    const covers = (other: typeof box): boolean =>
      Math.abs(other.x - x) < (other.width + width) / 2 + 4 &&
      Math.abs(other.y - box.y) < (other.height + height) / 2;
    if (taken.some(covers)) return [];
    taken.push(box);
    return lines.map((line, at) => {
      const role = at === shown.length ? 'size' : at === 0 ? 'leader' : 'member';
      return shape(
        'text',
        { x, y: box.y - height / 2 + (at + 0.75) * LINE_HEIGHT, class: role },
        line,
      );
    });
  });
}

function picture(all: Disc[], links: Overview['links'], width: number): SVGElement {
  const height = Math.min(600, Math.max(380, width / 2), 200 + 60 * all.length);
  const discs = fitted(all, width, height);
  const most = Math.max(...links.map(({ edges }) => edges));
  const bands = links.map(({ source, target, edges }) => {
    const [a, b] = [discs[source], discs[target]];
    const thickness = Math.max(0.8, Math.min(WIDEST_BAND, width / 50) * (edges / most) ** 0.7);
    const ends = { x1: a.x, y1: a.y, x2: b.x, y2: b.y };
    const title = `${counted(edges, 'edge')} between the communities of ${a.names[0]} and ${b.names[0]}`;
    return shape('line', { ...ends, 'stroke-width': thickness }, shape('title', {}, title));
  });
  const circles = discs.map(({ x, y, radius, colour, names, size }) => {
    const title = shape('title', {}, `${names.join(', ')}: ${counted(size, 'node')}`);
    const circle = shape('circle', { cx: x, cy: y, r: radius }, title);
    circle.style.color = colour;
    return circle;
  });
  const names = labels(discs, createRuler('600 12px'), width);
  const about = { role: 'img', 'aria-label': 'The communities and the edges between them' };
  return shape('svg', { width, height, ...about }, ...bands, ...circles, ...names);
}

export function overviewCard({
  map: { overview },
  nodes,
  summary,
}: PageData): HTMLElement | undefined {
  if (overview === undefined || overview.discs.length < 2) return undefined;
  const discs = overview.discs.map((disc, at) => ({
    ...disc,
    names: disc.leaders.map((leader) => nameOf(nodes[leader])),
    colour: seriesColour(at),
  }));
  const stage = element('div', { class: 'overview' });
  let drawnWidth = 0;
  new ResizeObserver(() => {
    if (stage.clientWidth === drawnWidth) return;
    drawnWidth = stage.clientWidth;
    // Changing the height at once would make the observer report a loop.
    requestAnimationFrame(() => fill(stage, picture(discs, overview.links, drawnWidth)));
  }).observe(stage);
  const count = summary.communities!.count;
  const which =
    discs.length < count
      ? `The ${discs.length} largest of ${formatCount(count)}`
      : 'Every community';
  const made = card(
    'The communities and the edges between them',
    `${which}, each named for its top members. A disc’s area is its nodes, and a band widens with its edges. Only the heaviest bands of each are drawn.`,
    stage,
  );
  made.classList.add('wide');
  return made;
}
