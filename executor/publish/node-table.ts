// The node table: a row for each node, and a column for each measure that the job asks for.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { NODE_TABLE } from '../../api/result-names.ts';
import type { Answers, GroupsAnswer, ValuesAnswer } from '../analyses/algorithm.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { writeById } from './by-id.ts';
import { measuredColumns, type Measured } from './measures.ts';
import type { PublishContext } from './publisher.ts';

/** A group's own column is that of the lowest threshold. */
export function nodeMeasures(
  spec: GraphJobSpec,
  answers: Answers,
  { everyThreshold }: { everyThreshold: boolean },
): Measured[] {
  return chosenAnalyses(spec.analyses).flatMap((analysis): Measured[] => {
    const { name, output, asked } = analysis;
    if (!asked || output.shape === 'pairs') return [];
    if (output.shape === 'values') {
      return measuredColumns(
        analysis,
        (answers[name] as ValuesAnswer).values,
        ({ nodeColumn }) => nodeColumn,
      );
    }
    const { groupings } = answers[name] as GroupsAnswer;
    const byThreshold = groupings.flatMap(({ threshold, labels }): Measured[] => {
      // Spelt so that SQL needs no quotes for it.
      const spelt = String(threshold).replace('.', '_').replace('-', '_minus_').replace('+', '');
      const column = {
        name: `${output.nodeColumn}_at_${spelt}`,
        type: 'node',
        values: labels,
      } as const;
      return everyThreshold && threshold !== undefined ? [column] : [];
    });
    return [{ name: output.nodeColumn, type: 'node', values: groupings[0].labels }, ...byThreshold];
  });
}

export async function writeNodeTable(
  exchange: Exchange,
  context: PublishContext,
  answers: Answers,
): Promise<void> {
  const columns = nodeMeasures(context.spec, answers, { everyThreshold: true });
  await writeById(exchange, context, { table: NODE_TABLE, columns, bare: true, attributes: true });
}
