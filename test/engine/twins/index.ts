// A twin is an analysis written as plainly as possible, with none of the engine's code. It exports
//   settings(random, context): settings for a generated graph, or undefined if none can apply;
//   check(result, graph, job): expects the result to be the plain answer;
//   aboutTheRun (optional): figures of its summary section that may vary with the executors.
// The property tests and the fault simulation take up every twin listed here.
import type { AnalysisName } from '../../../api/analyses/catalogue.ts';

/** By a computed path, so that the compiler checks this list and not the unannotated twins. */
const twin = (file: string) => import(`./${file}.ts`);

export const TWINS = {
  pageRank: await twin('page-rank'),
  degree: await twin('degree'),
  components: await twin('components'),
  communities: await twin('communities'),
  distances: await twin('distances'),
  strongComponents: await twin('strong-components'),
  cores: await twin('cores'),
  betweenness: await twin('betweenness'),
  harmonic: await twin('harmonic'),
  recommendations: await twin('recommendations'),
  hits: await twin('hits'),
  labelPropagation: await twin('label-propagation'),
  similar: await twin('similar'),
  triangles: await twin('triangles'),
} satisfies Record<AnalysisName, unknown>;
