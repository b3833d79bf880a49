// Publishes a list of other nodes for each node, and a few of the lists for the report.
import type { Chosen } from '../../api/analyses/catalogue.ts';
import type { Pairs } from '../../api/analyses/declaration.ts';
import type { PairSample } from '../../report/report-data.ts';
import type { PairsAnswer } from '../analyses/algorithm.ts';
import { concat, take } from '../columns/frame.ts';
import { topRows } from '../columns/orders.ts';
import { rowsWhere, sequence, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { writeById } from './by-id.ts';
import { measuredColumns } from './measures.ts';
import { ownNames, type Namer } from './naming.ts';
import { describeNode } from './node-columns.ts';
import type { Published, PublishContext } from './publisher.ts';

const SAMPLE_NODES = 12;
const SAMPLE_LENGTH = 10;

function positionsInRuns(locals: Uint32Array): Uint32Array {
  const positions = new Uint32Array(locals.length);
  for (let i = 0; i < locals.length; i++) {
    positions[i] = i > 0 && locals[i] === locals[i - 1] ? positions[i - 1] + 1 : 1;
  }
  return positions;
}

/** The lists of the nodes of highest standing. `firsts` has the first row of each list. */
async function sample(
  exchange: Exchange,
  { nodes, standing }: PublishContext,
  { local, partner, ...measures }: PairsAnswer['pairs'],
  { firsts, namer }: { firsts: Uint32Array; namer: Namer },
): Promise<PairSample[]> {
  const standings = take(standing, take(local, firsts));
  const best = topRows(standings, SAMPLE_NODES);
  const lists = Array.from(best, (list) => {
    const length = (firsts[list + 1] ?? partner.length) - firsts[list];
    return sequence(Math.min(length, SAMPLE_LENGTH), firsts[list]);
  });
  const heads = await ownNames(exchange, nodes.names)(take(local, take(firsts, best)));
  const names = await namer(concat([new Uint32Array(), ...lists]));
  let listed = 0;
  const own = lists.map((rows, at) => {
    const partners = Array.from(rows, (row) => ({
      ...describeNode(nodes, names, listed++),
      measures: Object.fromEntries(
        Object.entries(measures).map(([key, values]) => [key, values[row]]),
      ),
    }));
    return {
      standing: standings[best[at]],
      entry: { ...describeNode(nodes, heads, at), partners },
    };
  });
  const all = (await exchange.share('sample', own)).flat().sort((a, b) => b.standing - a.standing);
  return all.slice(0, SAMPLE_NODES).map(({ entry }) => entry);
}

export async function publishPairs(
  exchange: Exchange,
  context: PublishContext,
  analysis: Chosen & { output: Pairs },
  { pairs }: PairsAnswer,
): Promise<Published> {
  const { table, partner } = analysis.output;
  const position = positionsInRuns(pairs.local);
  const namers = await writeById(exchange, context, {
    table,
    locals: pairs.local,
    columns: [
      { name: 'position', type: 'integer', values: position },
      { name: partner, type: 'node', values: pairs.partner },
      ...measuredColumns(analysis, pairs),
    ],
  });
  const firsts = rowsWhere(position.length, (row) => position[row] === 1);
  const counts = await exchange.share('counts', [position.length, firsts.length]);
  const [rows, nodes] = [0, 1].map((i) => sum(counts.map((own) => own[i])));
  const lists = { firsts, namer: namers[partner] };
  const samples = context.spec.output.report
    ? await sample(exchange, context, pairs, lists)
    : undefined;
  return { section: { rows, nodes }, samples };
}
