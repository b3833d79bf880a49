import { select } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type ZoomTransform } from 'd3-zoom';

export interface Camera {
  zoom(): ZoomTransform;
  zoomBy(factor: number): void;
  reset(): void;
  /** Brings these points into view. */
  frame(points: { x: number; y: number }[]): void;
}

const CLOSEST = 40;
const STEP = 60;

/** Pans and zooms `stage` by mouse, touch and keyboard. */
export function createCamera(stage: HTMLElement, onMove: () => void): Camera {
  const selection = select(stage);
  const behaviour = zoom<HTMLElement, unknown>()
    .scaleExtent([1, CLOSEST])
    .clickDistance(4)
    .duration(0)
    .filter((event: Event) => isForMap(event, stage))
    .constrain(keepInView)
    // The default takes Ctrl for a pinch, and would make one notch of a wheel a leap.
    .wheelDelta(({ deltaY, deltaMode, ctrlKey }: WheelEvent) =>
      Math.max(-0.4, Math.min(0.4, -deltaY * (deltaMode ? 0.05 : 0.003) * (ctrlKey ? 6 : 1))),
    )
    .on('zoom', onMove);
  selection.call(behaviour);

  const camera: Camera = {
    zoom: () => zoomTransform(stage),
    zoomBy: (factor) => behaviour.scaleBy(selection, factor),
    reset: () => behaviour.transform(selection, zoomIdentity),
    frame(points) {
      const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
      const [left, right, top, bottom] = [
        Math.min(...xs),
        Math.max(...xs),
        Math.min(...ys),
        Math.max(...ys),
      ];
      const fit = Math.min(stage.clientWidth / (right - left), stage.clientHeight / (bottom - top));
      behaviour.scaleTo(selection, Math.min(4, fit * 0.75));
      behaviour.translateTo(selection, (left + right) / 2, (top + bottom) / 2);
    },
  };
  const pan = (x: number, y: number) => (): void =>
    behaviour.translateBy(selection, (x * STEP) / camera.zoom().k, (y * STEP) / camera.zoom().k);
  const keys: Record<string, (() => void) | undefined> = {
    ArrowLeft: pan(1, 0),
    ArrowRight: pan(-1, 0),
    ArrowUp: pan(0, 1),
    ArrowDown: pan(0, -1),
    '+': () => camera.zoomBy(1.5),
    '=': () => camera.zoomBy(1.5),
    '-': () => camera.zoomBy(1 / 1.5),
    '0': camera.reset,
  };
  stage.addEventListener('keydown', (event) => {
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  return camera;
}

/** The wheel and one finger scroll the page until the reader has turned to the map. */
function isForMap(event: Event, stage: HTMLElement): boolean {
  if (event instanceof WheelEvent)
    return event.ctrlKey || stage.closest('.map:focus-within') !== null;
  if (event instanceof MouseEvent) return event.button === 0;
  return (event as TouchEvent).touches.length > 1 || zoomTransform(stage).k > 1;
}

/** Some of the map always stays on the stage. */
function keepInView(view: ZoomTransform, [, [width, height]]: [number[], number[]]): ZoomTransform {
  const within = (shift: number, room: number): number =>
    Math.min(room * 0.6, Math.max(room * (0.4 - view.k), shift));
  return zoomIdentity.translate(within(view.x, width), within(view.y, height)).scale(view.k);
}
