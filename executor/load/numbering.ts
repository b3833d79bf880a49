// Numbers the nodes in id order. Each partition sorts the ids of its own range, so none holds all.
import { InputError } from '../../api/errors.ts';
import { concat, concatRows, rowCount, take, takeRows, type Frame } from '../columns/frame.ts';
import { shifted, startsOf, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { MAX_NODES } from '../compute/shuffle/block-layout.ts';
import type { NodeNames } from '../compute/partition.ts';
import { keyForm, textForm, type IdForm } from './id-forms.ts';
import type { IdRanges } from './id-ranges.ts';
import type { NodeRows } from './node-rows.ts';
import type { Batch, Staged } from './scan.ts';

export interface Numbering {
  starts: number[];
  names: NodeNames;
  idBytes: number;
  /** For each of this partition's batches, the node number of each of its ids. */
  batchNumbers: Uint32Array[];
}

/** Returns where each of the batch's ids is among those sent. */
async function postBatch(
  exchange: Exchange,
  name: string,
  batch: Batch,
  form: IdForm<Frame>,
): Promise<Uint32Array> {
  const { messages, positions } = form.split(await batch.ids());
  await exchange.post(name, messages);
  return positions;
}

/** `answers` has the rows of the ids that came, by sender and batch. */
async function numberOwnRange(
  exchange: Exchange,
  { inventories }: Staged,
  form: IdForm<Frame>,
): Promise<{ names: NodeNames; answers: Uint32Array[][] }> {
  const from = (sender: number): Promise<Frame[]> =>
    Promise.all(
      Array.from({ length: inventories[sender].batches }, (_, batch) =>
        exchange.fetch<Frame>(sender, `ids-${batch}`, exchange.partition),
      ),
    );
  const runs = await Promise.all(exchange.each(from));
  const lengths = runs.map((batches) => batches.map(rowCount));
  const { names, rows } = await form.number(runs.flatMap((batches) => batches.splice(0)));
  let at = 0;
  const answers = lengths.map((runs) => runs.map((length) => rows.subarray(at, (at += length))));
  return { names, answers };
}

export async function numberNodes(
  exchange: Exchange,
  staged: Staged,
  bipartite: boolean,
): Promise<Numbering> {
  const keyed = staged.inventories.every(({ allKeyed }) => allKeyed);
  const form: IdForm<Frame> = (keyed ? keyForm : textForm)(exchange, staged.ranges, bipartite);
  const sent: Uint32Array[] = [];
  for (const [index, batch] of staged.batches.entries()) {
    sent.push(await postBatch(exchange, `ids-${index}`, batch, form));
  }
  const { names, answers } = await numberOwnRange(exchange, staged, form);
  const note = { nodes: rowCount(names), idBytes: names.id.bytes.length };
  const { notes, mail } = await exchange.swap('numbers', { note, mail: answers });
  const starts = startsOf(notes.map(({ nodes }) => nodes));
  if (starts[exchange.partitions] > MAX_NODES) {
    throw new InputError(`the graph has over ${MAX_NODES} nodes, the most that a job can hold`);
  }
  const batchNumbers = sent.map((positions, batch) => {
    const numbers = mail.map((answers, owner) => shifted(answers[batch], starts[owner]));
    return take(concat(numbers), positions);
  });
  return { starts, names, idBytes: sum(notes.map(({ idBytes }) => idBytes)), batchNumbers };
}

/** Sends the rows of the `nodes` table to the owners of their ids. They arrive in file order. */
export async function routeNodeRows(
  exchange: Exchange,
  rows: NodeRows,
  ranges: IdRanges,
): Promise<NodeRows> {
  const mail = ranges.split(rows.id).map((group) => takeRows(rows, group));
  return concatRows(await exchange.send('node-rows', mail));
}
