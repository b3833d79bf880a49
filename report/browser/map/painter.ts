import type { ZoomTransform } from 'd3-zoom';

/** In pixels, when the whole map is in view. Colours are `rgb(...)`. */
export interface Dot {
  x: number;
  y: number;
  radius: number;
  colour: string;
}

export interface Line {
  /** Positions among the dots. */
  from: number;
  to: number;
  colour: string;
  opacity: number;
}

/** Lines lie under dots, and later dots over earlier ones. */
export interface Picture {
  width: number;
  height: number;
  dots: Dot[];
  lines: Line[];
}

/** Puts dots and lines on the screen. Labels, the pointer and the keyboard are not its concern. */
export type Painter = (picture: Picture, zoom: ZoomTransform) => void;

export const LINE_WIDTH = 0.9;

/** Circles grow more slowly than distances, so zooming in opens room between them. */
export function growth(zoomFactor: number): number {
  return zoomFactor ** 0.45;
}
