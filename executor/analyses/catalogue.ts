import type { AnalysisName } from '../../api/analyses/catalogue.ts';
import type { Algorithm } from './algorithm.ts';
import { betweenness } from './betweenness.ts';
import { communities } from './communities/communities.ts';
import { components } from './components/components.ts';
import { cores } from './cores/cores.ts';
import { degree } from './degree.ts';
import { distances } from './distances.ts';
import { hits } from './hits.ts';
import { labelPropagation } from './label-propagation.ts';
import { harmonic } from './harmonic.ts';
import { pageRank } from './page-rank/page-rank.ts';
import { recommendations } from './recommendations/recommendations.ts';
import { strongComponents } from './strong-components/strong-components.ts';
import { similar } from './similar.ts';
import { triangles } from './triangles.ts';

export const ALGORITHMS: { [Name in AnalysisName]: Algorithm<Name> } = {
  pageRank,
  degree,
  components,
  communities,
  distances,
  strongComponents,
  cores,
  betweenness,
  harmonic,
  recommendations,
  similar,
  labelPropagation,
  triangles,
  hits,
};
