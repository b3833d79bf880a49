// Turns each answer into tables, a section of the summary and data for the report, by its shape.
import { chosenAnalyses, type Chosen } from '../../api/analyses/catalogue.ts';
import type { Groups } from '../../api/analyses/declaration.ts';
import { seriesName } from '../../api/group-changes.ts';
import type { Comparison } from '../../api/previous.ts';
import { NODE_TABLE } from '../../api/result-names.ts';
import type { ReportData } from '../../report/report-data.ts';
import type {
  Answers,
  GroupsAnswer,
  PairsAnswer,
  Remarks,
  ValuesAnswer,
} from '../analyses/algorithm.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { followGroups, type Follow } from './group-changes.ts';
import { publishGroups } from './groups.ts';
import { publishHistory } from './history.ts';
import { writeNodeTable } from './node-table.ts';
import { publishPairs } from './pairs.ts';
import type { Published, PublishContext } from './publisher.ts';
import { publishValues } from './values.ts';

/** Bounded, and the same in every partition. */
export interface Findings {
  sections: Record<string, object>;
  report: Pick<ReportData, 'distributions' | 'samples' | 'residuals' | 'history' | 'scatter'>;
  warnings: string[];
}

/** Gives each grouping its stable ids, and adds what happened to the groups to `comparison`. */
function follower(
  context: PublishContext,
  analysis: string,
  output: Groups,
  comparison: Comparison,
): Follow {
  return async (exchange, grouping) => {
    const followed = await followGroups(exchange, context, output, grouping);
    const series = seriesName(output, grouping.threshold);
    comparison.lastStableIds = { ...comparison.lastStableIds, [series]: followed.lastId };
    if (followed.tally) comparison.groups.push({ analysis, ...followed.tally });
    return followed;
  };
}

function publishShape(
  exchange: Exchange,
  context: PublishContext,
  analysis: Chosen,
  { answer, comparison }: { answer: object; comparison?: Comparison },
): Promise<Published> {
  const { output } = analysis;
  switch (output.shape) {
    case 'values':
      return publishValues(exchange, context, { ...analysis, output }, answer as ValuesAnswer);
    case 'groups': {
      const follow = comparison && follower(context, analysis.name, output, comparison);
      return publishGroups(exchange, { ...context, follow }, output, answer as GroupsAnswer);
    }
    case 'pairs':
      return publishPairs(exchange, context, { ...analysis, output }, answer as PairsAnswer);
  }
}

export async function publish(
  exchange: Exchange,
  context: PublishContext,
  answers: Answers,
  onProgress: (fraction: number) => void,
): Promise<Findings> {
  const { earlier } = context;
  const comparison: Comparison | undefined = earlier && {
    ...earlier.about,
    rankings: {},
    groups: [],
    lastStableIds: earlier.lastStableIds,
  };
  const findings: Findings = {
    sections: {},
    report: { distributions: {}, samples: {} },
    warnings: [...(earlier?.warnings ?? [])],
  };
  const { sections, report } = findings;
  const analyses = chosenAnalyses(context.spec.analyses);
  for (const [index, analysis] of analyses.entries()) {
    const { name, asked, roundsTable: table } = analysis;
    const inner = exchange.within(name);
    const answer = answers[name] as Remarks & Partial<ValuesAnswer>;
    findings.warnings.push(...(answer.warnings ?? []));
    if (asked) {
      const published = await publishShape(inner, context, analysis, { answer, comparison });
      sections[name] = { ...answer.figures, ...published.section };
      report.distributions[name] = published.distributions;
      report.samples[name] = published.samples;
      report.scatter ??= published.scatter;
      if (comparison && published.movers) comparison.rankings[name] = published.movers;
    }
    if (answer.history !== undefined) {
      const [final] = Object.values(answer.values ?? {});
      report.history = await publishHistory(inner, context, answer.history, { final, table });
    }
    if (answer.residuals) (report.residuals ??= {})[name] = answer.residuals;
    onProgress((index + 1) / analyses.length);
  }
  if (context.spec.output.nodeTable)
    await writeNodeTable(exchange.within(NODE_TABLE), context, answers);
  if (comparison) sections.previous = comparison;
  return findings;
}
