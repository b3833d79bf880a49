import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { Analysis } from './analysis.ts';
import { components } from './components/components.ts';
import { degree } from './degree.ts';
import { pageRank } from './page-rank/page-rank.ts';
import { recommendations } from './recommendations/recommendations.ts';

/** In the order in which they run. */
export function analysesOf(spec: GraphJobSpec): Analysis[] {
  return [pageRank, components, degree, recommendations].filter((one) => one.wanted(spec));
}
