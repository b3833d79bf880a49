// `spec.analyses`, from the declarations.
import { z } from 'zod';
import { withRules, type Rule } from '../rules.ts';
import { ANALYSES, type AnalysesSpec, type AnalysisName, type Declared } from './catalogue.ts';
import type { JobParts } from './declaration.ts';
import { KIT } from './kit.ts';

type Shape = { [Name in AnalysisName]: z.ZodOptional<ReturnType<Declared[Name]['settings']>> };

const names = ANALYSES.map(({ name }) => name);
const fields = ANALYSES.map(({ name, settings, description }) => [
  name,
  settings(KIT).optional().describe(description),
]);

export const analysesSchema = withRules(z.strictObject(Object.fromEntries(fields) as Shape), [
  {
    field: names[0],
    message: `name at least one of ${names.slice(0, -1).join(', ')} and ${names.at(-1)}`,
    holds: (analyses) => Object.values(analyses).some((analysis) => analysis !== undefined),
    cel: names.map((name) => `has(self.${name})`).join(' || '),
  },
]);

type Job = Omit<JobParts<never>, 'settings'> & { analyses: AnalysesSpec };

/** Each analysis's rules, which hold for a job that does not ask for it. */
export const analysisRules: Rule<Job>[] = ANALYSES.flatMap(({ name, rules }) =>
  (rules?.() ?? []).map(({ holds, cel, ...rule }) => ({
    ...rule,
    holds: (job: Job) => !job.analyses[name] || holds({ ...job, settings: job.analyses[name] }),
    cel: `!has(self.analyses.${name}) || ${cel}`,
  })),
);
