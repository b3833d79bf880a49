import type { Nodes } from '../partition.ts';
import type { Steps } from '../steps.ts';
import type { Views } from '../views.ts';

export interface SearchContext {
  steps: Steps;
  nodes: Nodes;
  views: Views;
  spareBytes: number;
  onRound(round: number, rounds: number): void;
}

export const arcsOf = ({ summary: { edges, directed } }: Nodes): number =>
  directed ? edges : 2 * edges;

/** How many nodes of a front are followed between yields. */
export const FRONT_SLICE = 2 ** 14;
