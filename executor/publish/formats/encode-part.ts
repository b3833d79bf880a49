import type { OutputSpec } from '../../../api/output.ts';
import type { Machine } from '../../machine.ts';
import type { EncodedPart, PartSlices } from '../table-part.ts';
import { encodeCsv } from './csv.ts';
import { encodeJsonLines } from './json-lines.ts';

/**
 * The bytes of one part file. The same rows always give the same bytes. A number that is not
 * finite is a missing value: an empty cell in CSV, and null in the other formats.
 */
export async function encodePart(
  slices: PartSlices,
  { format, escapeFormulas }: Pick<OutputSpec, 'format' | 'escapeFormulas'>,
  machine: Pick<Machine, 'tempDir'>,
): Promise<EncodedPart> {
  if (format === 'parquet') {
    const { encodeParquet } = await import('./parquet.ts');
    return { body: [await encodeParquet(slices, machine.tempDir)], escapedFormulas: 0 };
  }
  const encoded: EncodedPart = { body: [], escapedFormulas: 0 };
  for await (const slice of slices) {
    if (format === 'jsonl') encoded.body.push(encodeJsonLines(slice));
    else {
      const { body, escapedFormulas } = encodeCsv(slice, escapeFormulas, encoded.body.length === 0);
      encoded.body.push(...body);
      encoded.escapedFormulas += escapedFormulas;
    }
  }
  return encoded;
}
