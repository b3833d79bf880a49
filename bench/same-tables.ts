import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { GraphJobResult } from './bench.ts';

/** Throws unless the tables of all results, read in order, are the same bytes. */
export async function sameTables(results: GraphJobResult[]): Promise<string> {
  const tables = Object.keys(results[0].summary.tables);
  for (const table of tables) {
    const digests = new Set();
    for (const result of results) digests.add(await digestOf(result, table));
    if (digests.size > 1) throw new Error(`The ${table} tables of the runs differ`);
  }
  return `identical tables in ${results.length} runs: ${tables.join(', ')}`;
}

async function digestOf({ output, summary }: GraphJobResult, table: string): Promise<string> {
  const hash = createHash('sha256');
  const parts = summary.files.filter((file) => file.startsWith(`${table}/`)).sort();
  for (const part of parts) {
    const bytes = await readFile(join(output, part));
    // Every part repeats the header.
    hash.update(part === parts[0] ? bytes : bytes.subarray(bytes.indexOf('\n') + 1));
  }
  return hash.digest('hex');
}
