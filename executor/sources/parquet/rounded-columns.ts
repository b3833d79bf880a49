// DuckDB has no type for some of Parquet's, and rounds their values without a word.

/** A row for each node of the schema's tree, root first: its children, and the type if rounded. */
export function schemaQuery(path: string): string {
  return `SELECT num_children, CASE
      WHEN "precision" > 38 THEN 'decimals of over 38 digits'
      WHEN type = 'INT96' OR (logical_type LIKE '%NanoSeconds%' AND duckdb_type NOT LIKE '%_NS')
        THEN 'times in nanoseconds'
    END FROM parquet_schema(${path}) ORDER BY column_id`;
}

/** For each of the file's columns, what it holds if that is rounded when read. */
export function roundedColumns(schema: unknown[][]): (string | undefined)[] {
  const columns: (string | undefined)[] = [];
  let descendants = 0;
  for (const [children, rounded] of schema.slice(1)) {
    if (descendants === 0) columns.push((rounded as string | null) ?? undefined);
    else descendants--;
    descendants += Number(children);
  }
  return columns;
}
