// Where the random walk goes: along edges in proportion to their weights, or to a restart.
import type { Edges } from '../../compute/edges.ts';
import { NodeError, type Graph } from '../../compute/graph.ts';

export interface Walk {
  edges: Edges;
  /** Infinite for a sink, which so passes nothing along its edges. */
  outWeights: Float64Array;
  /** 1 for each own node at which the walk restarts. */
  restarts: Uint8Array;
  restartCount: number;
}

export async function walkOf(graph: Graph, restartAt?: (string | number)[]): Promise<Walk> {
  const chosen = restartAt && (await graph.find('pageRank.restartAt', restartAt));
  const restarts = new Uint8Array(graph.size).fill(chosen ? 0 : 1);
  for (const local of chosen ? graph.own(chosen) : []) restarts[local] = 1;
  const outWeights = await graph.outWeights();
  for (let local = 0; local < graph.size; local++) {
    if (outWeights[local] === 0) outWeights[local] = Infinity;
    else if (!(outWeights[local] > 1e-290 && outWeights[local] < 1e290)) {
      throw new NodeError(
        local,
        (id) =>
          `the weights of the edges from ${id} total less than 1e-290 or more than 1e290, which 64-bit floats cannot rank; rescale edges.weight`,
      );
    }
  }
  const restartCount = chosen?.length ?? graph.summary.nodes;
  return { edges: await graph.edges('in'), outWeights, restarts, restartCount };
}
