import { until } from '../../test/cluster/harness/until.ts';
import type { Api } from '../../test/cluster/support/api.ts';
import { Bucket, storageEnv } from '../../test/cluster/support/bucket.ts';
import { generatedEdges } from '../../test/cluster/support/graphs.ts';
import { openStoreLink } from '../../test/cluster/support/store-link.ts';

const [NAME, EXECUTORS, MOST_SECONDS] = ['evicted', 6, 30];

/** The names of a running pod for each executor, none of which is among those evicted. */
function untilRunning(api: Api, evicted: string[]): Promise<string[]> {
  return until(
    async () => {
      const names = (await api.list('Pod', `graphjob.io/graph-job=${NAME}`))
        .filter(({ status }) => status.phase === 'Running')
        .map(({ metadata }) => metadata.name)
        .filter((name) => !evicted.includes(name));
      if (names.length < EXECUTORS) throw new Error(`Only ${names.length} pods run`);
      return names;
    },
    { seconds: 900, everyMs: 250 },
  );
}

/** Evicts all of a job's pods, time after time, and times their replacements. */
export async function timeEvictions(api: Api, waves: number): Promise<void> {
  const [bucket, link] = [await Bucket.create(), await openStoreLink()];
  const spec = {
    edges: { uri: await bucket.write('edges', generatedEdges()) },
    analyses: { pageRank: { iterations: 10_000 } },
    output: { uri: bucket.uri('out') },
    executors: {
      count: EXECUTORS,
      env: storageEnv(link.endpoint),
      resources: { requests: { cpu: '10m', memory: '64Mi' }, limits: { memory: '512Mi' } },
    },
  };
  await api.create({ kind: 'GraphJob', metadata: { name: NAME }, spec });
  try {
    let pods = await untilRunning(api, []);
    for (let wave = 1; wave <= waves; wave++) {
      const start = performance.now();
      await Promise.all(pods.map((name) => api.evict(name)));
      pods = await untilRunning(api, pods);
      const seconds = (performance.now() - start) / 1000;
      console.log(`${wave * EXECUTORS} evictions: all executors back in ${seconds.toFixed(1)} s`);
      if (seconds > MOST_SECONDS) process.exitCode = 1;
    }
  } finally {
    await api.delete('GraphJob', NAME).finally(() => link.cut());
  }
}
