import { InputError } from '../../api/errors.ts';
import { textAt } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { idReader, type IdPages } from './id-pages.ts';

/** Refuses the input because of an own node, whose id an algorithm does not have at hand. */
export class NodeError extends Error {
  override readonly name = 'NodeError';
  readonly local: number;
  readonly describe: (quotedId: string) => string;

  constructor(local: number, describe: NodeError['describe']) {
    super(describe('a node'));
    this.local = local;
    this.describe = describe;
  }
}

/** Turns a `NodeError` into the error that the user sees. */
export async function withNodeNamed<Result>(
  exchange: Exchange,
  ids: IdPages,
  work: Promise<Result>,
): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof NodeError)) throw error;
    const { id } = await idReader(exchange, ids)(Uint32Array.of(error.local));
    throw new InputError(error.describe(JSON.stringify(textAt(id, 0))));
  }
}
