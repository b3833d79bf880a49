// One JSON document, which `openText` has already turned into a row on each line.
import type { TextFormat } from './format.ts';
import { jsonLines } from './json-lines.ts';

export const json: TextFormat = {
  ...jsonLines,
  title: 'a JSON document',
  unsplit: true,
  recognises: ({ document }) => document !== undefined,
  layout(sample, request, first) {
    const layout = jsonLines.layout(sample, request, first);
    const declared = first?.declared ?? { symmetric: sample.document?.undirected };
    return layout && { ...layout, format: 'json', declared };
  },
};
