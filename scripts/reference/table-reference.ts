import { ANALYSES } from '../../api/analyses/catalogue.ts';
import type { Output } from '../../api/analyses/declaration.ts';

const INTRODUCTION = `## Tables

What each analysis writes, and its columns in the \`nodes\` table of \`output.nodeTable\`.
[Results](results.md#tables) tells what the columns mean, and which follow them for thresholds, kinds and labels.

| Analysis | Table | Columns | In \`nodes\` |
|---|---|---|---|`;

export function tableReference(): string {
  const rows = ANALYSES.flatMap(({ name, output }) =>
    tablesOf(output).map((cells) => {
      const code = [name, ...cells].map((cell) => cell && `\`${cell}\``);
      return `| ${code.join(' | ')} |`;
    }),
  );
  return [INTRODUCTION, ...rows].join('\n');
}

function tablesOf(output: Output): [table: string, columns: string, inNodes: string][] {
  if (output.shape === 'groups') {
    const { table, column, nodeColumn, sizesTable } = output;
    const tables: ReturnType<typeof tablesOf> = [[table, `id,${column}`, nodeColumn]];
    const measures = Object.values(output.measures ?? {}).flatMap((one) =>
      one.onRequest ? [] : one.column,
    );
    const sizes = [column, 'size', 'leader', ...measures].join();
    return sizesTable ? [...tables, [sizesTable, sizes, '']] : tables;
  }
  const measures = Object.values(output.measures);
  const first =
    output.shape === 'pairs'
      ? `id,position,${output.partner}`
      : { rank: 'rank,id', id: 'id' }[output.order];
  const columns = [first, ...measures.map(({ column }) => column)];
  return [
    [output.table, columns.join(), measures.flatMap(({ nodeColumn }) => nodeColumn ?? []).join()],
  ];
}
