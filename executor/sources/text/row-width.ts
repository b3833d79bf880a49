import { counted } from '../../../api/wording.ts';
import type { SourceRequest } from '../request.ts';
import type { Fields } from '../tables/fields.ts';
import type { TextLayout } from './layout.ts';
import { startsRemark } from './sample-records.ts';

/** Why a row of delimited text has too few or too many fields, if it does. */
export function widthProblem(
  fields: Fields,
  layout: TextLayout,
  role: SourceRequest['role'],
  unfinishedLine: boolean,
): string | undefined {
  const { count } = fields;
  const width = Math.min(layout.width, layout.maxWidth);
  if (count === width || layout.firstPath !== undefined) return undefined;
  if (count > width) return surplusProblem(fields, layout);
  if (unfinishedLine && width > 2) {
    return `the file ends after ${count} of the row's ${width} fields, so it may be cut short`;
  }
  // Any stray line, such as a footer, would pass for a node that has nothing but an id.
  return role === 'nodes' && count === 1 ? `the row has 1 field, not ${width}` : undefined;
}

function surplusProblem(fields: Fields, { maxWidth, dialect }: TextLayout): string | undefined {
  let used = fields.count;
  while (used > maxWidth && fields.size(used - 1) === 0) used--;
  if (used <= maxWidth) return undefined;
  const problem = `the row has ${counted(used, 'field')}, not ${maxWidth}`;
  if (dialect.delimiter !== ' ') return `${problem} (quote a field that holds the delimiter)`;
  for (let position = 2; position <= maxWidth; position++) {
    if (startsRemark(fields.bytes[fields.starts[position]])) return undefined;
  }
  return `${problem} (quote an id with a space; a list of neighbours needs one line for each)`;
}
