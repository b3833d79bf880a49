// What a comparison must say, from the two results' own tables and by the plainest means.
import { ANALYSES } from '../../../api/analyses/catalogue.ts';
import { expect, keyIn, keyOf } from './rows.ts';

const TOP = 100;

/** Orders `{id, kind}` as a run does: by id, as numbers if all are integers, and then by kind. */
function nodeOrder(nodes, { summary }) {
  const numeric = nodes.every(({ id }) => /^(0|-?[1-9]\d*)$/.test(id));
  const kinds = summary.graph.kinds?.map(({ kind }) => kind) ?? [];
  return (a, b) =>
    (numeric
      ? Number(BigInt(a.id) - BigInt(b.id))
      : Buffer.compare(Buffer.from(a.id), Buffer.from(b.id))) ||
    kinds.indexOf(a.kind) - kinds.indexOf(b.kind);
}

/** By falling size, then label. */
function groupsIn(result, { table, column }, threshold) {
  const rows = result.table(table).filter((row) => row.threshold === threshold);
  const order = nodeOrder(rows, result);
  const groups = [...Map.groupBy(rows, (row) => keyIn(row, column)).values()].map((members) => ({
    id: members[0][column],
    kind: members[0][`${column}_kind`],
    members: new Set(members.map(keyOf)),
    written: members.map((row) => Number(row.stable_id)),
  }));
  const byLabel = groups.sort(order).map((group, place) => ({ ...group, place }));
  return byLabel.sort((a, b) => b.members.size - a.members.size);
}

const shared = (a, b) => a.members.intersection(b.members).size;

/** The first of `candidates` that shares the most with `group`, if any shares a member. */
function closest(group, candidates) {
  const [best] = candidates.toSorted((a, b) => shared(group, b) - shared(group, a));
  return best && shared(group, best) > 0 ? best : undefined;
}

/** Sets each group's `stableId`, and returns the rows of the table of changes. */
function follow(groups, earlier, used) {
  const byId = earlier.toSorted((a, b) => a.stableId - b.stableId);
  const byLabel = groups.toSorted((a, b) => a.place - b.place);
  for (const group of groups) group.source = closest(group, byId);
  for (const old of earlier) {
    old.into = closest(old, byLabel);
    old.heir = byLabel.find(
      (one) => one.source === old && shared(one, old) === shared(old.into, old),
    );
    if (old.heir) old.heir.stableId = old.stableId;
  }
  const born = groups.filter(({ stableId }) => stableId === undefined);
  for (const group of born) used.add((group.stableId = Math.max(0, ...used) + 1));

  const row = (stableId, change, sizes, now, was, otherId) =>
    [
      stableId,
      change,
      ...sizes,
      now && was ? shared(now, was) : 0,
      otherId,
      now?.id,
      was?.id,
    ].join();
  const rows = born.map((group) => {
    const { stableId, source, members } = group;
    return row(
      stableId,
      source ? 'split' : 'new',
      [members.size, 0],
      group,
      source,
      source?.stableId,
    );
  });
  const sequels = byId.flatMap((old) => {
    const { stableId, heir, into, members } = old;
    if (!heir)
      return row(stableId, into ? 'merged' : 'gone', [0, members.size], into, old, into?.stableId);
    const sizes = [heir.members.size, members.size];
    return sizes[0] === sizes[1]
      ? []
      : row(stableId, sizes[0] > sizes[1] ? 'grown' : 'shrunk', sizes, heir, old);
  });
  return [...sequels, ...rows];
}

function expectGrouping({ now, before, chain }, { name, output }, threshold) {
  const series = `${name} ${threshold}`;
  const used = chain.get(series) ?? chain.set(series, new Set()).get(series);
  const groups = groupsIn(now, output, threshold);
  const earlier = before ? groupsIn(before, output, threshold) : [];
  earlier.forEach((old, place) => used.add((old.stableId = old.written[0] || place + 1)));
  const changes = follow(groups, earlier, used);

  for (const { written, stableId } of groups) expect(new Set(written)).toEqual(new Set([stableId]));
  const here = (table) => now.table(table).filter((row) => row.threshold === threshold);
  if (output.sizesTable) {
    const ids = here(output.sizesTable).map((row) => Number(row.stable_id));
    expect(ids).toEqual(groups.map(({ stableId }) => stableId));
  }
  const rows = here(`${output.nodeColumn}_changes`);
  const written = rows.map((row) => Object.values(row).slice(0, 8).join());
  expect(written).toEqual(earlier.length > 0 ? changes : []);

  const tally = now.summary.previous.groups.find(
    (one) => one.analysis === name && String(one.threshold) === String(threshold),
  );
  if (earlier.length === 0) return expect(tally).toBeUndefined();
  for (const change of ['new', 'gone', 'grown', 'shrunk', 'merged', 'split']) {
    expect(tally[change]).toBe(rows.filter((row) => row.change === change).length);
    if (tally[change] > 0) chain.seen.add(change);
  }
  const moved = (row) => Math.abs(row.size - row.previous_size);
  const largest = rows.toSorted((a, b) => moved(b) - moved(a)).slice(0, chain.top);
  expect(tally.largest.map(({ stableId }) => `${stableId}`)).toEqual(
    largest.map((row) => row.stable_id),
  );
}

function expectRanking({ now, before, chain }, { name, output }) {
  const earlier = new Map(before?.table(output.table).map((row) => [keyOf(row), row.rank]));
  const rows = now.table(output.table);
  expect(rows.map((row) => row.previous_rank)).toEqual(
    rows.map((row) => earlier.get(keyOf(row)) ?? ''),
  );
  if (earlier.size === 0) return expect(now.summary.previous.rankings[name]).toBeUndefined();

  const order = nodeOrder(rows, now);
  const gain = (row) => row.previous_rank - row.rank;
  const farthest = (a, b) => Math.abs(gain(b)) - Math.abs(gain(a)) || order(a, b);
  const listed = (holds, by = () => 0) =>
    [...Map.groupBy(rows, ({ kind }) => kind).values()]
      .flatMap((kind) => kind.filter(holds).sort(by).slice(0, chain.top))
      .map((row) => expect.objectContaining({ id: row.id, rank: Number(row.rank) }));
  expect(now.summary.previous.rankings[name]).toEqual({
    risers: listed((row) => row.previous_rank && row.rank <= TOP && gain(row) > 0, farthest),
    fallers: listed(
      (row) => row.previous_rank && row.previous_rank <= TOP && gain(row) < 0,
      farthest,
    ),
    newcomers: listed((row) => !row.previous_rank && row.rank <= TOP),
  });
}

/** What one chain of runs has to remember. `seen` collects the changes that came up. */
export const newChain = (top, seen = new Set()) => Object.assign(new Map(), { top, seen });

/** Both results must rank every node by `degree`. `before` is undefined in a first run. */
export function expectNaiveChanges(now, before, chain) {
  for (const analysis of ANALYSES.filter(({ name }) => now.summary[name])) {
    const { output } = analysis;
    if (output.order === 'rank') expectRanking({ now, before, chain }, analysis);
    if (output.shape !== 'groups') continue;
    for (const threshold of new Set(now.table(output.table).map((row) => row.threshold)))
      expectGrouping({ now, before, chain }, analysis, threshold);
  }
  if (before === undefined) return;
  const [nodes, earlier] = [now, before].map(({ table }) => new Set(table('degree').map(keyOf)));
  expect(now.summary.previous).toMatchObject({
    newNodes: nodes.difference(earlier).size,
    lostNodes: earlier.difference(nodes).size,
  });
}
