import * as Plot from '@observablehq/plot';
import { plot } from '../../look/charts.ts';
import { growth, LINE_WIDTH, type Painter } from './painter.ts';

/** Paints with Observable Plot, where there is no WebGL. */
export function createSvgPainter(container: HTMLElement): Painter {
  return ({ width, height, dots, lines }, zoom) => {
    const [left, top] = zoom.invert([0, 0]);
    const [right, bottom] = zoom.invert([width, height]);
    const inView = dots.filter(
      ({ x, y, radius }) =>
        x + radius > left && x - radius < right && y + radius > top && y - radius < bottom,
    );
    // With a gap after each, all the lines of one colour make a single path.
    const strokes = lines.flatMap(({ from, to, colour, opacity }) =>
      [dots[from], dots[to], { x: NaN, y: NaN }].map(({ x, y }) => ({ x, y, colour, opacity })),
    );
    const picture = plot({
      width,
      height,
      margin: 0,
      x: { axis: null, domain: [left, right] },
      y: { axis: null, domain: [bottom, top] },
      r: { type: 'identity' },
      opacity: { type: 'identity' },
      color: { type: 'identity' },
      marks: [
        Plot.line(strokes, {
          x: 'x',
          y: 'y',
          z: ({ colour, opacity }) => colour + opacity,
          stroke: 'colour',
          strokeWidth: LINE_WIDTH,
          strokeOpacity: 'opacity',
        }),
        Plot.dot(inView, {
          x: 'x',
          y: 'y',
          r: ({ radius }) => radius * growth(zoom.k),
          fill: 'colour',
          sort: null,
        }),
      ],
    });
    container.replaceChildren(picture);
  };
}
