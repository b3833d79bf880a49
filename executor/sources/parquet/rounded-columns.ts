// DuckDB has no type for some of Parquet's, and rounds their values without a word.

/** A row for each node of the schema's tree, root first: its name, its children, and the type if rounded. */
export function schemaQuery(path: string): string {
  return `SELECT name, num_children, CASE
      WHEN "precision" > 38 THEN 'decimals of over 38 digits'
      WHEN type = 'INT96' OR (logical_type LIKE '%NanoSeconds%' AND duckdb_type NOT LIKE '%_NS')
        THEN 'times in nanoseconds'
    END FROM parquet_schema(${path}) ORDER BY column_id`;
}

/** By dotted path, what each column or field holds if that is rounded when read. */
export function roundedColumns(schema: unknown[][]): Map<string, string> {
  const found = new Map<string, string>();
  let next = 1;
  const readChildren = (count: unknown, prefix: string): void => {
    for (let child = 0; child < Number(count) && next < schema.length; child++) {
      const [name, children, rounded] = schema[next++] as [string, unknown, string | null];
      if (rounded) found.set(prefix + name, rounded);
      readChildren(children, `${prefix}${name}.`);
    }
  };
  readChildren(schema[0][1], '');
  return found;
}
