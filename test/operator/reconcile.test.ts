import { expect, test } from '@jest/globals';
import pino from 'pino';
import { graphJobController } from '../../operator/graph-job/controller.ts';
import { PROGRESS_MS } from '../../operator/graph-job/observe.ts';
import { reconcile } from '../../operator/runtime/reconcile.ts';
import { DEFAULTS, graphJob, job, logLine, NOW, readerOf, running } from './support/builders.ts';

test("a silent executor is acted on, though reading its log takes up the pod's whole turn", async () => {
  let now = NOW;
  const reader = {
    ...readerOf({ graphjobs: [graphJob()], jobs: [job()], pods: [running(0), running(1)] }),
    async logTail({ metadata }) {
      now += PROGRESS_MS;
      return logLine({ pulse: 30 }, metadata.name === 'follows-0-x' ? 900 : 1);
    },
  };
  const patched = [];
  const api = {
    patch: (_kind, { metadata }) => patched.push(metadata.name),
    replace() {},
    create() {},
  };
  const log = pino({ enabled: false });
  const shell = { api, cached: reader, direct: reader, now: () => now, log };
  await reconcile(graphJobController(DEFAULTS), graphJob().metadata, shell);
  expect(patched).toEqual(['follows-0-x']);
});
