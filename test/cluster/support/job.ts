import { expect } from '@jest/globals';
import { Hopeless, until } from '../harness/until.ts';
import { storageEnv } from './bucket.ts';
import { generatedEdges } from './graphs.ts';
import { readTables, tablesOnLaptop } from './laptop.ts';

/** Over the slow link. A lone executor touches the store only for a checkpoint. */
const ROUNDS_A_MINUTE = { alone: 2000, together: 120 };

export const SMALL_POD = { requests: { cpu: '10m', memory: '64Mi' }, limits: { memory: '512Mi' } };

/** A spec over `edges` in the bucket, with results under `out`. */
export function specFor({ bucket }, { executors, ...fields } = {}) {
  return {
    edges: { uri: bucket.uri('edges') },
    analyses: { pageRank: { iterations: 3 } },
    output: { uri: bucket.uri('out') },
    executors: { count: 1, resources: SMALL_POD, env: storageEnv(), ...executors },
    ...fields,
  };
}

/** Uploads `input` as the edges, and creates a GraphJob with these fields in its spec. */
export async function submit(world, { input = generatedEdges(), metadata, ...fields } = {}) {
  // Uploading again would count as a change to the input of a job that already runs.
  if ((await world.bucket.list('edges')).length === 0) await world.bucket.write('edges', input);
  const spec = specFor(world, fields);
  const resource = { kind: 'GraphJob', metadata: { name: 'job', ...metadata }, spec };
  return new TestJob(world, await world.api.create(resource), input);
}

/** Submits a job that stays mid-run for some `minutes`, or until `world.link.speedUp()`. */
export function submitSlow(world, { executors, minutes = 2, ...fields } = {}) {
  const env = storageEnv(world.link.endpoint);
  const iterations = minutes * ROUNDS_A_MINUTE[executors?.count > 1 ? 'together' : 'alone'];
  const analyses = { pageRank: { iterations }, components: {} };
  return submit(world, { analyses, ...fields, executors: { env, ...executors } });
}

export const conditionOf = (status, type) => status?.conditions?.find((c) => c.type === type);

export class TestJob {
  constructor({ api, bucket }, { metadata, spec }, input) {
    Object.assign(this, { api, bucket, name: metadata.name, uid: metadata.uid, spec, input });
  }

  /** Waits until the check passes, or fails at once if the job has ended otherwise. */
  untilStatus(check) {
    return until(async () => {
      const { status } = await this.api.get('GraphJob', this.name);
      try {
        check(status);
        return status;
      } catch (error) {
        const message = `${error.message}\nin ${JSON.stringify(status)}`;
        throw status?.completionTime ? new Hopeless(message) : new Error(message);
      }
    });
  }

  untilPhase(phase) {
    return this.untilStatus((status) => expect(status.phase).toBe(phase));
  }

  untilCondition(type, fields) {
    return this.untilStatus((status) => expect(conditionOf(status, type)).toMatchObject(fields));
  }

  /** Waits for a PageRank round after the given one, and returns its number. */
  async untilPastRound(round) {
    const { progress } = await this.untilStatus((status) => {
      expect(status).toMatchObject({ phase: 'Running', progress: { stage: 'pageRank' } });
      expect(status.progress.round).toBeGreaterThan(round);
    });
    return progress.round;
  }

  pods(selector = '') {
    return this.api.list('Pod', `graphjob.io/graph-job=${this.name}${selector}`);
  }

  /** The running pod of one executor, other than those named. */
  untilPod(index, ...others) {
    return until(async () => {
      const pods = await this.pods(`,batch.kubernetes.io/job-completion-index=${index}`);
      const pod = pods.find(
        ({ metadata, status }) => status.phase === 'Running' && !others.includes(metadata.name),
      );
      expect(pod).toBeDefined();
      return pod;
    });
  }

  /** The events of one type in a pod's log. */
  async logged(pod, type) {
    const lines = (await this.api.read('Pod', `${pod.metadata.name}/log`)).split('\n');
    return lines.filter((line) => line.includes(`"event":"${type}"`)).map((l) => JSON.parse(l));
  }

  /** The last PageRank round in a pod's own log. */
  async lastRound(pod) {
    const progress = await this.logged(pod, 'progress');
    return progress.findLast(({ stage }) => stage === 'pageRank')?.round;
  }

  untilLoggedRound(pod, round) {
    return until(async () => expect(await this.lastRound(pod)).toBeGreaterThanOrEqual(round));
  }

  /** The job succeeds with the tables of a laptop run, and leaves nothing else in the bucket. */
  async expectLaptopResult() {
    const status = await this.untilPhase('Succeeded');
    const read = (file) => this.bucket.read(`out/${file}`);
    const tables = await readTables(read);
    expect(Object.keys(tables)).toContain('pagerank');
    expect(tables).toEqual(await tablesOnLaptop(this.input, this.spec));
    const result = new Set([...JSON.parse(await read('summary.json')).files, 'summary.json']);
    await until(async () => expect(await this.bucket.list('out/')).toEqual([...result].sort()));
    return status;
  }
}
