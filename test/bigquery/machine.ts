import { tempFolder } from '../support/temp-folder.ts';

export function machineWith(storage, bigQuery) {
  const bigQueryEndpoint = bigQuery.endpoint;
  const pauses = [];
  const clouds = { retry: { sleep: async (ms) => pauses.push(ms) } };
  return {
    storage,
    clouds,
    pauses,
    bigQueryEndpoint,
    tempDir: tempFolder(),
    threads: 1,
    memoryBytes: 2 ** 30,
  };
}

/** A source's request, as the plan makes it. */
export const inputOf = (bigquery, role = 'edges', more = {}) => ({
  role,
  spec: { bigquery, ...more },
  numericColumns: [],
});
