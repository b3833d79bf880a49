import { replyJson, serve } from '../support/loopback.ts';

const LOCATION = 'europe-west2';
const ROWS_PER_PAGE = 60_000;

export const refusal = (code, reason, message) => ({
  error: { code, message, errors: [{ reason, message }] },
});

const denial = (permission) =>
  refusal(403, 'accessDenied', `Access Denied: User does not have ${permission} permission`);

/**
 * A BigQuery that runs no SQL but keeps the rules that the emulator breaks: a job id is accepted
 * once, a job is found only in its location, it is not done at once, `DONE` can mean failure, and
 * a page can be short. A test scripts it through the fields of the object that it returns.
 */
export async function startService() {
  const service = {
    jobs: new Map(),
    tables: new Set(),
    /** When each table was last loaded, on a clock that ticks once a job. */
    modified: {},
    requests: [],
    dryRuns: [],
    /** Permissions that the caller does not have. */
    lacks: new Set(),
    /** Jobs whose result table is gone. */
    expired: new Set(),
    /** The `errorResult` of each next job. */
    failures: [],
    dryRun: { statementType: 'SELECT', totalBytesProcessed: '9007199254740993' },
    fields: [{ name: 'n', type: 'INTEGER' }],
    totalRows: 2,
    rowAt: (at) => [String(at)],
  };

  function insert({ jobReference: asked, configuration }) {
    const jobReference = { ...asked, location: LOCATION };
    const done = { jobReference, configuration, status: { state: 'DONE' } };
    if (configuration.dryRun) {
      const { query } = configuration.query;
      service.dryRuns.push(query);
      if (service.lacks.has('bigquery.jobs.create')) return denial('bigquery.jobs.create');
      if (query.startsWith('CREATE TABLE') && service.lacks.has('bigquery.tables.create'))
        return denial('bigquery.tables.create');
      return { ...done, statistics: { query: service.dryRun } };
    }
    if (service.jobs.has(asked.jobId)) return refusal(409, 'duplicate', 'Already Exists: Job');
    done.status.errorResult = service.failures.shift();
    const endTime = String(service.jobs.size + 1);
    const statistics = { endTime, query: { totalBytesBilled: '42' } };
    service.jobs.set(asked.jobId, { ...done, statistics });
    if (configuration.load && !done.status.errorResult) {
      const { tableId } = configuration.load.destinationTable;
      service.tables.add(tableId);
      service.modified[tableId] = endTime;
    }
    return { jobReference, status: { state: 'RUNNING' } };
  }

  function page(params) {
    const start = Number(params.get('startIndex'));
    const length = Math.min(params.get('maxResults'), ROWS_PER_PAGE, service.totalRows - start);
    const row = (_, at) => ({ f: service.rowAt(start + at).map((v) => ({ v })) });
    const rows = length > 0 ? Array.from({ length }, row) : undefined;
    return { totalRows: String(service.totalRows), schema: { fields: service.fields }, rows };
  }

  function answer({ method, url, body }) {
    const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
    const [kind, id, , table] = pathname.split('/').slice(5);
    if (table?.endsWith(':testIamPermissions'))
      return { permissions: JSON.parse(body).permissions.filter((one) => !service.lacks.has(one)) };
    // An upload has the job on a line of its own, before the data.
    if (method === 'POST') return insert(JSON.parse(/^{.*}/m.exec(body)[0]));
    const notFound = refusal(404, 'notFound', `Not found: ${pathname}`);
    if (kind === 'datasets')
      return !table || service.tables.has(table)
        ? { location: LOCATION, lastModifiedTime: service.modified[table] }
        : notFound;
    if (searchParams.get('location') !== LOCATION || !service.jobs.has(id)) return notFound;
    if (kind === 'queries' && service.expired.has(id))
      return refusal(404, 'notFound', 'Not found: Table p:_abc.anon1');
    return kind === 'jobs' ? service.jobs.get(id) : page(searchParams);
  }

  const server = await serve((request, response) => {
    service.requests.push(request);
    const reply = answer(request);
    if (!service.intercept?.(request, response))
      replyJson(response, reply.error?.code ?? 200, reply);
  });
  return Object.assign(service, server);
}
