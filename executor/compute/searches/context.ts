import type { Site } from '../list-waves.ts';
import type { Nodes } from '../partition.ts';
import type { Views } from '../views.ts';

export interface SearchContext extends Site {
  nodes: Nodes;
  views: Views;
}

export const arcsOf = ({ summary: { edges, directed } }: Nodes): number =>
  directed ? edges : 2 * edges;

/** How many nodes of a front are followed between yields. */
export const FRONT_SLICE = 2 ** 14;
