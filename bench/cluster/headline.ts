import { openAsBlob } from 'node:fs';
import { basename } from 'node:path';
import type { Summary } from '../../api/summary.ts';
import { capture } from '../../test/cluster/harness/commands.ts';
import { until } from '../../test/cluster/harness/until.ts';
import type { Api } from '../../test/cluster/support/api.ts';
import { Bucket, storageEnv } from '../../test/cluster/support/bucket.ts';

/** Reads the edges from a bucket, runs 20 PageRank rounds and components, and writes the tables. */
export async function timeHeadline(
  api: Api,
  file: string,
  executors: number,
  memory: string,
): Promise<void> {
  const bucket = await Bucket.create();
  const manifest = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind: 'GraphJob',
    metadata: { name: 'headline', namespace: api.namespace },
    spec: {
      edges: { uri: await bucket.write(basename(file), await openAsBlob(file)) },
      analyses: { pageRank: { iterations: 20 }, components: {} },
      output: { uri: bucket.uri('out'), report: false },
      executors: {
        count: executors,
        env: storageEnv(),
        resources: { requests: { cpu: '50m' }, limits: { memory } },
      },
    },
  };

  const start = performance.now();
  await capture(['kubectl', 'apply', '--filename=-'], { input: JSON.stringify(manifest) });
  const status = await until(
    async () => {
      const { status } = await api.get('GraphJob', 'headline');
      if (!status?.completionTime) throw new Error(`Unfinished: ${status?.message}`);
      return status;
    },
    { seconds: 1800, everyMs: 100 },
  );
  const seconds = (performance.now() - start) / 1000;
  if (status.phase !== 'Succeeded') throw new Error(status.message);

  const summary: Summary = JSON.parse(await bucket.read('out/summary.json'));
  const stages = Object.entries(summary.seconds).map(([name, s]) => `${name} ${s.toFixed(1)}`);
  const { nodes, edges } = summary.graph;
  console.log(
    `${basename(file)}: ${nodes} nodes, ${edges} edges, ${executors} executors of ${memory}`,
  );
  console.log(`  failed pods: ${status.failedAttempts ?? 0}`);
  console.log(`  kubectl apply to Complete: ${seconds.toFixed(1)} s`);
  console.log(`  seconds inside the executors: ${stages.join(', ')}`);
  await api.delete('GraphJob', 'headline');
}
