import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from '@jest/globals';
import { InputError } from '../../api/errors.ts';
import { edgesSchema, nodesSchema } from '../../api/sources.ts';
import { textAt } from '../../executor/columns/text-column.ts';
import { EdgeCollector } from '../../executor/load/edge-collector.ts';
import { planSource, reviewScan, scanEdges, scanNodes } from '../../executor/sources/source.ts';
import { createStorage } from '../../storage/storage.ts';
import { tempFolder } from '../support/temp-folder.ts';

export const hooks = { signal: new AbortController().signal, onProgress() {} };

export function testMachine(storage = createStorage()) {
  return { storage, memoryBytes: 2 ** 30, threads: 1, tempDir: tempFolder() };
}

export function saveFolder(files) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const save = (content, name = 'input') => join(saveFolder({ [name]: content }), name);

/** The engine's own sink, whose edges end up in `edges` as `[source, target]` and any weight. */
export function collectInto(edges, weighted) {
  const chunks = [];
  return new EdgeCollector({
    weighted,
    bipartite: false,
    chunkEdges: 1000,
    dictionaryBytes: 2 ** 20,
    onEdges: async (chunk) => void chunks.push(chunk),
    async onIds({ ids }) {
      for (const { pairs, weights } of chunks.splice(0)) {
        for (let edge = 0; edge < pairs.length / 2; edge++) {
          const ends = [textAt(ids, pairs[edge * 2]), textAt(ids, pairs[edge * 2 + 1])];
          edges.push(weights ? [...ends, weights[edge]] : ends);
        }
      }
    },
  });
}

/** A sink that leaves every line to the general parser. */
export function listInto(edges, weighted) {
  const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const push = (ends, weight) => edges.push(weighted ? [...ends, weight] : ends);
  return {
    add(bytes, ...at) {
      const ids = [bytes.subarray(at[0], at[1]), bytes.subarray(at[2], at[3])];
      if (ids.some((id) => id.length === 0 || id.includes(0))) throw new Error('An invalid id.');
      push(
        ids.map((id) => strict.decode(id)),
        at[4],
      );
    },
    addPlainLines: (_bytes, start) => ({ stoppedAt: start, lines: 0 }),
    addIntegers(sources, targets, weights) {
      sources.forEach((source, row) => push([`${source}`, `${targets[row]}`], weights?.[row]));
    },
    addNode() {},
    drain: async () => {},
    finish: async () => {},
  };
}

/** Plans, scans each share and reviews, as the engine does. */
async function read(request, { count = 1, machine = testMachine(), origin }, scan) {
  const plan = JSON.parse(JSON.stringify(await planSource(request, machine, { origin })));
  for (const wholeFiles of [false, true]) {
    const [items, outcomes] = [[], []];
    for (let index = 0; index < count; index++) {
      const outcome = await scan(plan, { index, count, wholeFiles }, items, machine);
      outcomes.push(JSON.parse(JSON.stringify(outcome)));
    }
    const review = reviewScan(plan, outcomes);
    if (review.rescan) continue;
    const warnings = [...plan.warnings, ...review.warnings];
    return { ...plan, ...review, items, warnings, rescanned: wholeFiles, outcomes };
  }
  throw new Error('Whole files were to be scanned again.');
}

export function readEdges(uri, fields = {}, options = {}) {
  const spec = edgesSchema.parse({ uri, ...fields });
  return read({ role: 'edges', spec }, options, async (plan, share, edges, machine) => {
    const sink = (options.sinkInto ?? collectInto)(edges, spec.weight !== undefined);
    const outcome = await scanEdges(plan, share, sink, machine, hooks);
    await sink.finish();
    return outcome;
  });
}

export function readNodes(uri, fields = {}, { numericColumns = [], kinds, ...options } = {}) {
  const spec = nodesSchema.parse({ uri, ...fields });
  return read(
    { role: 'nodes', spec, numericColumns, kinds },
    options,
    (plan, share, rows, machine) =>
      scanNodes(plan, share, { add: (row) => rows.push(row) }, machine, hooks),
  );
}

/** What a user could tell apart: the rows and the summary, or the refusal. */
export async function visible(reading) {
  try {
    const { items, rows, skipped, badRows, warnings, detected } = await reading;
    return { items, rows, skipped, badRows, warnings, detected };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

/** Reads with one share and the fast parser, and checks that other ways agree. */
export async function readEveryWay(uri, fields) {
  const result = await visible(readEdges(uri, fields));
  for (const count of [2, 5]) {
    expect(await visible(readEdges(uri, fields, { count, sinkInto: listInto }))).toEqual(result);
  }
  return result;
}

export const edgeList = (text) => text.split(' ').map((edge) => edge.split('>'));
