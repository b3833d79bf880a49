import { deepStrictEqual, ok } from 'node:assert/strict';
import { openAsBlob } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Summary } from '../../api/summary.ts';
import { capture } from '../../test/cluster/harness/commands.ts';
import { until } from '../../test/cluster/harness/until.ts';
import type { Api } from '../../test/cluster/support/api.ts';
import { Bucket, storageEnv } from '../../test/cluster/support/bucket.ts';

const ANALYSES = { pageRank: { iterations: 20 }, components: {} };

function manifestOf(spec: object, namespace?: string): string {
  const metadata = { name: 'headline', namespace };
  return JSON.stringify({ apiVersion: 'graphjob.io/v1alpha1', kind: 'GraphJob', metadata, spec });
}

/** The same job by `graphjob run`, with no limit. */
async function summaryOnLaptop(uri: string): Promise<Summary> {
  const folder = await mkdtemp(join(tmpdir(), 'graphjob-bench-'));
  try {
    const spec = { edges: { uri }, analyses: ANALYSES, output: { uri: 'out', report: false } };
    await writeFile(join(folder, 'job.yaml'), manifestOf(spec));
    await capture([process.execPath, 'bin/graphjob.js', 'run', join(folder, 'job.yaml')]);
    return JSON.parse(await readFile(join(folder, 'out/summary.json'), 'utf8'));
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Reads the edges from a bucket, runs 20 PageRank rounds and components, and writes the tables. */
export async function timeHeadline(
  api: Api,
  file: string,
  executors: number,
  memory: string,
): Promise<void> {
  const bucket = await Bucket.create();
  const spec = {
    edges: { uri: await bucket.write(basename(file), await openAsBlob(file)) },
    analyses: ANALYSES,
    output: { uri: bucket.uri('out'), report: false },
    executors: {
      count: executors,
      env: storageEnv(),
      resources: { requests: { cpu: '50m' }, limits: { memory } },
    },
  };

  const start = performance.now();
  await capture(['kubectl', 'apply', '--filename=-'], { input: manifestOf(spec, api.namespace) });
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
  console.log(`  failed pods: ${status.executors.failedAttempts}`);
  console.log(`  kubectl apply to Complete: ${seconds.toFixed(1)} s`);
  console.log(`  seconds inside the executors: ${stages.join(', ')}`);
  await api.delete('GraphJob', 'headline');

  ok(summary.checksums);
  deepStrictEqual(summary.checksums, (await summaryOnLaptop(file)).checksums);
  console.log(`  ${summary.files.length} files have the sizes and checksums of a laptop's`);
}
