import { createHash } from 'node:crypto';
import { earlierIdentity } from '../compare/find-result.ts';
import type { Machine } from '../machine.ts';
import { listSource } from '../sources/listing.ts';
import type { Job } from './options.ts';
import { notInput } from './places.ts';

/** Covers everything that the result depends on, and so not the executors or which dataset gets it. */
export async function fingerprintOf({ name, spec }: Job, { storage }: Machine): Promise<string> {
  const { edges, nodes, analyses, scratch } = spec;
  const output = { ...spec.output, overwrite: undefined, bigquery: spec.output.bigquery && true };
  const files = [];
  for (const uri of [edges.uri, nodes?.uri]) {
    if (uri !== undefined) files.push(await listSource(uri, storage, notInput(spec)));
  }
  if (spec.previous) files.push(await earlierIdentity(spec, storage));
  const facts = JSON.stringify([name, edges, nodes, analyses, output, scratch, files]);
  return createHash('sha256').update(facts).digest('hex');
}
