// with-duckdb.ts EDGES OUTPUT ROUNDS BYTES: PageRank and components as joins, within some memory.
import { mkdirSync, rmSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';

/** The rest is for Node, and for what DuckDB does not count. */
const MEMORY_SHARE = 0.6;

const [path, output, rounds, bytes] = process.argv.slice(2);
const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
for (const folder of ['pagerank', 'components', 'work']) {
  mkdirSync(`${output}/${folder}`, { recursive: true });
}
const database = await DuckDBInstance.create(`${output}/work/graph.duckdb`, {
  memory_limit: `${Math.floor(Number(bytes) * MEMORY_SHARE)}B`,
  preserve_insertion_order: 'false',
});
const connection = await database.connect();
const number = async (sql: string): Promise<number> =>
  Number((await connection.runAndReadAll(sql)).getRowsJS()[0][0]);

const seconds: Record<string, number> = {};
let since = performance.now();
function lap(stage: string): void {
  seconds[stage] = (performance.now() - since) / 1000;
  since = performance.now();
}

await connection.run(`
  CREATE TABLE edges AS FROM read_csv(${quoted(path)}, skip = 2, header = false, delim = ' ',
    columns = { source: 'INTEGER', target: 'INTEGER' });
  CREATE TABLE degrees AS SELECT source AS id, count(*)::INTEGER AS degree FROM edges GROUP BY ALL;
  CREATE TABLE nodes AS SELECT id, coalesce(degree, 0) AS degree
    FROM degrees FULL JOIN (SELECT DISTINCT target AS id FROM edges) USING (id)`);
const count = await number('SELECT count(*) FROM nodes');
lap('load');

await connection.run(`CREATE TABLE ranks AS SELECT *, 1 / ${count} AS score FROM nodes`);
for (let round = 0; round < Number(rounds); round++) {
  const sunk = await number('SELECT coalesce(sum(score), 0) FROM ranks WHERE degree = 0');
  await connection.run(`
    CREATE OR REPLACE TABLE received AS SELECT target AS id, sum(share) AS total
      FROM edges JOIN (SELECT id AS source, score / degree AS share FROM ranks WHERE degree > 0)
      USING (source) GROUP BY ALL;
    CREATE OR REPLACE TABLE ranks AS
      SELECT id, degree, ${((0.15 + 0.85 * sunk) / count).toExponential()} + 0.85 * coalesce(total, 0) AS score
      FROM nodes LEFT JOIN received USING (id)`);
}
lap('pageRank');

// Labels fall along the edges in both directions, until a pass lowers none.
await connection.run('CREATE TABLE labels AS SELECT id, id AS component FROM nodes');
for (let [before, total] = [Infinity, Number.MAX_VALUE]; total < before;) {
  for (const [from, to] of [
    ['source', 'target'],
    ['target', 'source'],
  ]) {
    await connection.run(`
      CREATE OR REPLACE TABLE offers AS SELECT ${to} AS id, min(component) AS offer
        FROM edges JOIN labels ON ${from} = labels.id GROUP BY ALL;
      CREATE OR REPLACE TABLE labels AS SELECT id, least(component, offer) AS component
        FROM labels LEFT JOIN offers USING (id)`);
  }
  [before, total] = [total, await number('SELECT sum(component) FROM labels')];
}
lap('components');

await connection.run(`
  COPY (SELECT id, score FROM ranks ORDER BY score DESC) TO ${quoted(`${output}/pagerank/part-00000.csv`)};
  COPY labels TO ${quoted(`${output}/components/part-00000.csv`)}`);
connection.closeSync();
database.closeSync();
rmSync(`${output}/work`, { recursive: true });
lap('write');
console.log(JSON.stringify({ seconds }));
