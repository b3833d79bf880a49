// DuckDB alone: `extract-edges.ts EVENTS FOLDER CONDITION` writes FOLDER/edges.csv.
import { mkdirSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';

const [events, folder, condition] = process.argv.slice(2);
const start = performance.now();
mkdirSync(folder, { recursive: true });
const connection = await (await DuckDBInstance.create()).connect();
// Its fastest way: told the columns, it neither samples the file nor builds the payloads.
const columns = "{ type: 'VARCHAR', actor: 'STRUCT(login VARCHAR)', repo: 'STRUCT(name VARCHAR)' }";
await connection.run(
  `COPY (SELECT actor.login AS source, repo.name AS target
         FROM read_ndjson($events, columns = ${columns}) WHERE ${condition})
   TO '${folder.replaceAll("'", "''")}/edges.csv'`,
  { events },
);
console.log(JSON.stringify({ seconds: { extract: (performance.now() - start) / 1000 } }));
