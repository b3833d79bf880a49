import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';

export interface Sandbox {
  connection: DuckDBConnection;
  close(): void;
}

/** So that a condition on times means the same on every machine. */
export const FIXED_CLOCK = "SET TimeZone = 'UTC'; SET Calendar = 'gregorian'";

/** A DuckDB that has no file, no network and no extension but those built in, and cannot get any. */
export async function openSandbox(): Promise<Sandbox> {
  const database = await DuckDBInstance.create(':memory:', {
    threads: '1',
    memory_limit: '256MiB',
    temp_directory: '',
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
  });
  const connection = await database.connect();
  await connection.run(
    `${FIXED_CLOCK}; SET enable_external_access = false; SET lock_configuration = true`,
  );
  return {
    connection,
    close() {
      connection.closeSync();
      database.closeSync();
    },
  };
}
