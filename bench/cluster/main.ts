// Measures GraphJob on the real cluster: `npm run bench:cluster -- [EDGE_FILE] [--executors N]
// [--memory SIZE] [--evictions WAVES] [--jobs N]`.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { connect } from '../../test/cluster/support/api.ts';
import { timeEvictions } from './evictions.ts';
import { timeHeadline } from './headline.ts';
import { measureManyJobs } from './many-jobs.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    executors: { type: 'string', default: '2' },
    memory: { type: 'string', default: '1Gi' },
    evictions: { type: 'string', default: '4' },
    jobs: { type: 'string', default: '500' },
  },
});

const { api, disconnect } = await connect();
const namespace = await api.create({ kind: 'Namespace', metadata: { generateName: 'bench-' } });
try {
  const inNamespace = api.in(namespace.metadata.name);
  for (const file of positionals) {
    // npm runs scripts in the checkout, wherever it was called.
    const path = resolve(process.env.INIT_CWD ?? '', file);
    await timeHeadline(inNamespace, path, Number(values.executors), values.memory);
  }
  if (values.evictions !== '0') await timeEvictions(inNamespace, Number(values.evictions));
  if (values.jobs !== '0') await measureManyJobs(inNamespace, Number(values.jobs));
} finally {
  await api.delete('Namespace', namespace.metadata.name).finally(disconnect);
}
