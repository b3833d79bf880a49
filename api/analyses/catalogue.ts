import type { z } from 'zod';
import { betweenness } from './betweenness.ts';
import { communities } from './communities.ts';
import { components } from './components.ts';
import type { Declaration, Extras } from './declaration.ts';
import { cores } from './cores.ts';
import { degree } from './degree.ts';
import { distances } from './distances.ts';
import { hits } from './hits.ts';
import { labelPropagation } from './label-propagation.ts';
import { harmonic } from './harmonic.ts';
import { pageRank } from './page-rank.ts';
import { recommendations } from './recommendations.ts';
import { strongComponents } from './strong-components.ts';
import { similar } from './similar.ts';
import { triangles } from './triangles.ts';

/** In the order in which they run and are shown, so each comes after those that it needs. */
export const DECLARED = {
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

export type Declared = typeof DECLARED;
export type AnalysisName = keyof Declared;
export type SettingsOf<Name extends AnalysisName> = z.output<
  ReturnType<Declared[Name]['settings']>
>;
export type FiguresOf<Name extends AnalysisName> = z.output<
  z.ZodObject<ReturnType<Declared[Name]['figures']>>
>;
export type AnalysesSpec = { [Name in AnalysisName]?: SettingsOf<Name> };

/** A declaration, for code that treats all analyses alike. */
export type Analysis = Declaration & { name: AnalysisName };

export const ANALYSES = Object.entries(DECLARED).map(
  ([name, declaration]) => ({ ...declaration, name }) as Analysis,
);

export interface Chosen extends Analysis, Extras {
  chosenSettings: object;
  /** False if it runs only because another needs its answer. */
  asked: boolean;
}

/** What a job runs, in order. */
export function chosenAnalyses(spec: AnalysesSpec): Chosen[] {
  const needs = ANALYSES.filter(({ name }) => spec[name]).map((analysis) => analysis.needs);
  const needed = Object.assign({}, ...needs) as AnalysesSpec;
  return ANALYSES.flatMap((analysis) => {
    const chosenSettings = spec[analysis.name] ?? needed[analysis.name];
    if (chosenSettings === undefined) return [];
    const asked = spec[analysis.name] !== undefined;
    return [{ ...analysis, ...analysis.extras?.(chosenSettings), chosenSettings, asked }];
  });
}

export function tablesOf({ output, roundsTable }: Chosen): string[] {
  const sizesTable = output.shape === 'groups' ? output.sizesTable : undefined;
  return [output.table, sizesTable, roundsTable].filter((table) => table !== undefined);
}
