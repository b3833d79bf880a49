import { onThemeChange } from '../../look/blocks.ts';
import { button, element, fill } from '../../look/dom.ts';
import { createCamera } from './camera.ts';
import { createLabeller } from './labels.ts';
import { growth, type Painter } from './painter.ts';
import type { Network, Place } from './places.ts';
import { composeScene, type Focus, type Scene } from './scene.ts';
import { createSvgPainter } from './svg-painter.ts';
import { createWebglPainter } from './webgl-painter.ts';

export interface StageOptions {
  network: Network;
  focus: Focus;
  describe(place: Place): HTMLElement[];
  onPick(place: Place | undefined): void;
}

/** How far from a circle, in pixels, the pointer still counts as on it. */
const REACH = 6;

/** The picture itself, with its labels, its tip and its zoom buttons. */
export class Stage {
  readonly root: HTMLElement;
  readonly #options: StageOptions;
  readonly #canvas = element('div', { class: 'map-canvas' });
  readonly #marks = element('div', { class: 'map-marks', 'aria-hidden': 'true' });
  readonly #tip = element('div', { class: 'map-tip', role: 'tooltip', hidden: '' });
  readonly #surface = element('div', {
    class: 'map-surface',
    tabindex: '0',
    role: 'application',
    'aria-label':
      'Map. Arrow keys pan, plus and minus zoom, 0 shows all. Use the search box to choose a node.',
  });
  readonly #camera = createCamera(this.#surface, () => this.#paintSoon());
  readonly #label = createLabeller();
  #focus: Focus;
  #scene?: Scene;
  #painter?: Painter;
  #frame = 0;

  constructor(options: StageOptions) {
    this.#options = options;
    this.#focus = options.focus;
    const buttons = element(
      'div',
      { class: 'map-buttons' },
      button({ 'aria-label': 'Zoom in' }, () => this.#camera.zoomBy(1.6), '+'),
      button({ 'aria-label': 'Zoom out' }, () => this.#camera.zoomBy(1 / 1.6), '−'),
      button({ 'aria-label': 'Show the whole map' }, this.#camera.reset, '⤢'),
    );
    this.root = element(
      'div',
      { class: 'map-stage' },
      this.#canvas,
      this.#marks,
      this.#surface,
      buttons,
      this.#tip,
    );
    this.#surface.addEventListener('pointerdown', () =>
      this.#surface.focus({ preventScroll: true }),
    );
    this.#surface.addEventListener('pointermove', (event) => this.#hover(event));
    this.#surface.addEventListener('pointerleave', () => (this.#tip.hidden = true));
    this.#surface.addEventListener('click', (event) => options.onPick(this.#placeAt(event)));
    new ResizeObserver(() => this.show(this.#focus)).observe(this.root);
    onThemeChange(() => this.show(this.#focus));
  }

  show(focus: Focus): void {
    this.#focus = focus;
    this.#scene = composeScene(this.#options.network, focus, this.root);
    this.#paintSoon();
  }

  /** Moves to what is lit. */
  approach(): void {
    const { lit, dotOf } = this.#scene!;
    this.#camera.frame(lit.map((place) => dotOf.get(place)!));
  }

  #paintSoon(): void {
    this.#tip.hidden = true;
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#paint());
  }

  #paint(): void {
    const scene = this.#scene;
    if (!scene || scene.width === 0) return;
    const zoom = this.#camera.zoom();
    this.#painter ??= this.#bestPainter();
    this.#painter(scene, zoom);
    const { selected } = this.#focus;
    fill(this.#marks, selected && this.#ring(selected), ...this.#label(scene, zoom));
    this.#surface.classList.toggle('zoomed', zoom.k > 1);
  }

  #bestPainter(): Painter {
    try {
      return createWebglPainter(this.#canvas, () => {
        this.#painter = createSvgPainter(this.#canvas);
        this.#paintSoon();
      });
    } catch {
      return createSvgPainter(this.#canvas);
    }
  }

  #onScreen(place: Place): { x: number; y: number; radius: number } {
    const zoom = this.#camera.zoom();
    const { x, y, radius } = this.#scene!.dotOf.get(place)!;
    return { x: zoom.applyX(x), y: zoom.applyY(y), radius: radius * growth(zoom.k) };
  }

  #ring(place: Place): HTMLElement {
    const { x, y, radius } = this.#onScreen(place);
    const ring = element('div', { class: 'map-ring' });
    ring.style.width = ring.style.height = `${2 * radius}px`;
    ring.style.translate = `${x - radius}px ${y - radius}px`;
    return ring;
  }

  #placeAt({ offsetX, offsetY }: MouseEvent): Place | undefined {
    let nearest: Place | undefined;
    let least = REACH;
    for (const place of this.#scene?.dotOf.keys() ?? []) {
      const { x, y, radius } = this.#onScreen(place);
      const distance = Math.hypot(x - offsetX, y - offsetY) - radius;
      if (distance < least) [nearest, least] = [place, distance];
    }
    return nearest;
  }

  #hover(event: PointerEvent): void {
    const place = event.pointerType === 'touch' || event.buttons ? undefined : this.#placeAt(event);
    const tip = this.#tip;
    tip.hidden = !place;
    this.#surface.classList.toggle('pointing', place !== undefined);
    if (!place) return;
    fill(tip, ...this.#options.describe(place));
    const beside = (pointer: number, size: number, room: number): number =>
      pointer + 14 + size <= room ? pointer + 14 : Math.max(0, pointer - 14 - size);
    const left = beside(event.offsetX, tip.offsetWidth, this.root.clientWidth);
    const top = beside(event.offsetY, tip.offsetHeight, this.root.clientHeight);
    tip.style.translate = `${left}px ${top}px`;
  }
}
