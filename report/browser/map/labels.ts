import type { ZoomTransform } from 'd3-zoom';
import { element } from '../../look/dom.ts';
import { createRuler } from '../../look/text-fit.ts';
import type { Circle } from '../../map/circles.ts';
import { nameOf } from '../names.ts';
import { growth } from './painter.ts';
import type { Place } from './places.ts';
import type { Scene } from './scene.ts';

interface Box {
  left: number;
  top: number;
  width: number;
}

interface Candidate extends Circle {
  place: Place;
}

const HEIGHT = 16;
const WIDEST = 150;

const LARGE_RADIUS = 8;
const PIXELS_PER_LABEL = 15_000;
/** The corner of the stage that its buttons take. */
const BUTTONS = { width: 120, height: 46 };

/** Names the highest-ranked nodes in view, each beside its circle where no other name is. */
export function createLabeller(): (scene: Scene, zoom: ZoomTransform) => HTMLElement[] {
  const ruler = createRuler('500 12px');
  const measured = new Map<Place, { text: string; width: number }>();
  const measure = (place: Place): { text: string; width: number } => {
    if (!measured.has(place)) {
      const text = ruler.fit(nameOf(place.node), Math.min(WIDEST, innerWidth / 3.5));
      measured.set(place, { text, width: ruler.width(text) });
    }
    return measured.get(place)!;
  };

  return (scene, zoom) => {
    const most = Math.max(14, (scene.width * scene.height) / PIXELS_PER_LABEL);
    const inView = circlesInView(scene, zoom, most * 6);
    // A name across the middle of a large circle would be read as that circle's.
    const cores = inView.filter(({ radius }) => radius >= LARGE_RADIUS);
    const taken: Box[] = [];
    const labels: HTMLElement[] = [];
    for (const circle of inView) {
      if (labels.length >= most) break;
      const { text, width } = measure(circle.place);
      // Only the first few may crowd together, so that the rest go to other parts of the map.
      const spacing = labels.length < most / 4 ? 3 : 12;
      const isFree = (box: Box): boolean =>
        isOnStage(box, scene) &&
        !taken.some((other) => touch(box, other, spacing)) &&
        !cores.some(
          (other) => other !== circle && other.radius > circle.radius && covers(box, other),
        );
      const box = boxesAround(circle, width).find(isFree);
      if (!box) continue;
      taken.push(box);
      const label = element('bdi', { class: 'map-label' }, text);
      label.style.translate = `${Math.round(box.left)}px ${Math.round(box.top)}px`;
      labels.push(label);
    }
    return labels;
  };
}

function circlesInView(scene: Scene, zoom: ZoomTransform, most: number): Candidate[] {
  const circles = [];
  for (const place of scene.lit) {
    const dot = scene.dotOf.get(place)!;
    const [x, y] = zoom.apply([dot.x, dot.y]);
    if (x < 0 || y < 0 || x > scene.width || y > scene.height) continue;
    if (circles.push({ place, x, y, radius: dot.radius * growth(zoom.k) }) >= most) break;
  }
  return circles;
}

/** Where a name may stand, the best place first. */
function boxesAround({ x, y, radius }: Circle, width: number): Box[] {
  const centred = (top: number): Box => ({ left: x - width / 2, top, width });
  if (radius >= LARGE_RADIUS * 1.5) {
    return [0, 0.7, -0.7].map((shift) => centred(y + shift * radius - HEIGHT / 2));
  }
  return [
    centred(y + radius - 1),
    centred(y - radius - HEIGHT),
    { left: x + radius + 3, top: y - HEIGHT / 2, width },
    { left: x - radius - 3 - width, top: y - HEIGHT / 2, width },
  ];
}

function covers({ left, top, width }: Box, { x, y, radius }: Circle): boolean {
  const near = (middle: number, point: number, size: number): boolean =>
    Math.abs(middle - point) < size / 2 + radius / 2;
  return near(left + width / 2, x, width) && near(top + HEIGHT / 2, y, HEIGHT);
}

function isOnStage({ left, top, width }: Box, scene: Scene): boolean {
  const right = scene.width - (top < BUTTONS.height ? BUTTONS.width : 2);
  return left >= 2 && top >= 0 && left + width <= right && top + HEIGHT <= scene.height;
}

function touch(a: Box, b: Box, spacing: number): boolean {
  const across = a.left < b.left + b.width + 2 * spacing && b.left < a.left + a.width + 2 * spacing;
  return across && Math.abs(a.top - b.top) < HEIGHT + spacing;
}
