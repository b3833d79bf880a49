import { falling, hopsFrom } from '../support/naive.ts';
import { expect, keyIn, keyOf } from '../support/rows.ts';

export const settings = () => ({});

/** A component is the nodes that one of them both reaches and is reached by. */
function naiveComponents({ nodes }) {
  const membersOf = new Map();
  for (const node of nodes) {
    if (membersOf.has(node)) continue;
    const [after, before] = ['out', 'in'].map((side) => hopsFrom(node, (one) => one[side].keys()));
    const members = nodes.filter((one) => after.has(one) && before.has(one));
    for (const member of members) membersOf.set(member, members);
  }
  return membersOf;
}

export function check({ table, summary }, graph) {
  const membersOf = naiveComponents(graph);
  const components = [...new Set(membersOf.values())];
  expect(table('strong_components').map((row) => [keyOf(row), keyIn(row, 'component')])).toEqual(
    graph.kindByKind(graph.nodes).map((node) => [keyOf(node), keyOf(membersOf.get(node)[0])]),
  );
  expect(
    table('strong_component_sizes').map((r) => [
      keyIn(r, 'component'),
      +r.size,
      keyIn(r, 'leader'),
    ]),
  ).toEqual(
    falling(components, ({ length }) => length).map((members) => [
      keyOf(members[0]),
      members.length,
      keyOf(falling(members, (node) => node.in.size)[0]),
    ]),
  );
  expect(summary.strongComponents.count).toBe(components.length);
}
