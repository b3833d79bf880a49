// A small graph's tables are one part each, which one partition would write anyway. So the first
// gets all the answers in one step, and publishes them alone without any more.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { PART_ROWS } from '../../api/result-names.ts';
import type { Answers, GroupsAnswer, History, ValuesAnswer } from '../analyses/algorithm.ts';
import { concat, concatRows } from '../columns/frame.ts';
import { shifted, sum } from '../columns/rows.ts';
import { allIds, heldIds } from '../compute/id-pages.ts';
import type { NodeNames, Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { MapChoice } from './report-facts.ts';

/** About what a node takes in the first partition, beside its id. */
const NODE_BYTES = 256;

/** What is left of a partition once its edges are let go. */
export interface Results {
  nodes: Nodes;
  answers: Answers;
  map?: MapChoice;
}

type Share = Pick<Nodes, 'attributes' | 'inDegree' | 'outDegree'> &
  Pick<Results, 'answers'> & { names: NodeNames; map?: Pick<MapChoice, 'links' | 'count'> };

/** Pairs and an earlier result are not bounded by the nodes, so they stay where they are. */
export function isSmall(
  spec: GraphJobSpec,
  { nodes, idBytes }: { nodes: number; idBytes: number },
  { spareBytes, smallArcs }: { spareBytes: number; smallArcs: number },
): boolean {
  const hasPairs = chosenAnalyses(spec.analyses).some(({ output }) => output.shape === 'pairs');
  const fits =
    nodes <= Math.min(PART_ROWS, smallArcs) && nodes * NODE_BYTES + 4 * idBytes <= spareBytes;
  return fits && !hasPairs && spec.previous === undefined;
}

function joinHistories(parts: History[], starts: number[]): History {
  return {
    locals: concat(parts.map(({ locals }, owner) => shifted(locals, starts[owner]))),
    tracked: concat(parts.map(({ tracked }, owner) => shifted(tracked, starts[owner]))),
    scores: parts.flatMap(({ scores }) => scores),
  };
}

function joinValues(parts: ValuesAnswer[], starts: number[]): ValuesAnswer {
  const histories = parts.flatMap(({ history }) => history ?? []);
  return {
    ...parts[0],
    values: concatRows(parts.map(({ values }) => values)),
    history: parts[0].history && joinHistories(histories, starts),
  };
}

function joinGroups(parts: GroupsAnswer[]): GroupsAnswer {
  const groupings = parts[0].groupings.map((grouping, at) => {
    const all = parts.map((part) => part.groupings[at]);
    return {
      ...grouping,
      labels: concat(all.map(({ labels }) => labels)),
      measures: grouping.measures && concatRows(all.map(({ measures = {} }) => measures)),
    };
  });
  return { ...parts[0], groupings };
}

function joinAnswers(all: Answers[], starts: number[]): Answers {
  const joined = (Object.keys(all[0]) as (keyof Answers)[]).map((name) => {
    const parts: unknown[] = all.map((answers) => answers[name]);
    const isGroups = 'groupings' in (parts[0] as object);
    return [
      name,
      isGroups ? joinGroups(parts as GroupsAnswer[]) : joinValues(parts as ValuesAnswer[], starts),
    ];
  });
  return Object.fromEntries(joined);
}

/** The whole graph's results in the first partition, and nothing in the others. */
export async function bringTogether(
  exchange: Exchange,
  { nodes, answers, map }: Results,
): Promise<Results | undefined> {
  const { attributes, inDegree, outDegree, starts, summary } = nodes;
  const own: Share = {
    names: { ...nodes.names, id: await allIds(exchange, nodes.names.id) },
    attributes,
    inDegree,
    outDegree,
    answers,
    map: map && { links: map.links, count: map.count },
  };
  if (exchange.partition > 0) {
    await exchange.post('results', [own]);
    return undefined;
  }
  const shares = [own, ...(await exchange.fetchOthers<Share>('results'))];
  const names = concatRows(shares.map((share) => share.names));
  const maps = shares.flatMap((share) => share.map ?? []);
  return {
    nodes: {
      ...nodes,
      starts: [0, summary.nodes],
      names: { ...names, id: heldIds(names.id) },
      attributes: concatRows(shares.map((share) => share.attributes)),
      inDegree: concat(shares.map((share) => share.inDegree)),
      outDegree: concat(shares.map((share) => share.outDegree)),
    },
    answers: joinAnswers(
      shares.map((share) => share.answers),
      starts,
    ),
    map: map && {
      ...map,
      links: concatRows(maps.map(({ links }) => links)),
      count: sum(maps.map(({ count }) => count)),
    },
  };
}
