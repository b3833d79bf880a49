import { expect, keyIn, keyOf } from '../support/rows.ts';

export const settings = ({ below }) => ({ iterations: 1 + below(6) });

export function check({ table, summary }, { nodes, kindByKind }, job) {
  let labels = new Map(nodes.map((node, number) => [node, number]));
  let changed;
  for (let round = 0; round < (job.analyses.labelPropagation.iterations ?? 10); round++) {
    const before = labels;
    const elected = (node) => {
      const votes = [...node.in.keys(), ...node.out.keys()].map((voter) => before.get(voter));
      const votesFor = (label) => votes.filter((vote) => vote === label).length;
      return votes.toSorted((a, b) => votesFor(b) - votesFor(a) || a - b)[0] ?? before.get(node);
    };
    labels = new Map(nodes.map((node) => [node, elected(node)]));
    changed = nodes.filter((node) => labels.get(node) !== before.get(node)).length;
  }
  expect(table('label_propagation').map((row) => [keyOf(row), keyIn(row, 'community')])).toEqual(
    kindByKind(nodes).map((node) => [keyOf(node), keyOf(nodes[labels.get(node)])]),
  );
  const count = new Set(labels.values()).size;
  expect(summary.labelPropagation).toMatchObject({ changed, converged: changed === 0, count });
}
