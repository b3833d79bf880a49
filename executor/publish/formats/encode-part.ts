import type { OutputSpec } from '../../../api/output.ts';
import type { Machine } from '../../machine.ts';
import type { EncodedPart, TablePart } from '../table-part.ts';
import { encodeCsv } from './csv.ts';
import { encodeJsonLines } from './json-lines.ts';

/**
 * The bytes of one part file. The same rows always give the same bytes. A number that is not
 * finite is a missing value: an empty cell in CSV, and null in the other formats.
 */
export async function encodePart(
  part: TablePart,
  { format, escapeFormulas }: Pick<OutputSpec, 'format' | 'escapeFormulas'>,
  machine: Pick<Machine, 'tempDir'>,
): Promise<EncodedPart> {
  if (format === 'csv') return encodeCsv(part, escapeFormulas);
  if (format === 'jsonl') return { body: [encodeJsonLines(part)], escapedFormulas: 0 };
  const { encodeParquet } = await import('./parquet.ts');
  return { body: [await encodeParquet(part, machine.tempDir)], escapedFormulas: 0 };
}
