import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { parseAllDocuments, stringify } from 'yaml';
import { tempFolder } from '../support/temp-folder.ts';
import { TIED, capture } from './harness/commands.ts';
import { until } from './harness/until.ts';
import { OPERATOR_NAMESPACE, leaderPod } from './support/operator.ts';
import { scenario } from './support/scenario.ts';

const RELEASE = { job: 'graphjob', namespace: OPERATOR_NAMESPACE };

/** Writes the chart's rules into a new folder, as rules.yaml. */
async function renderRules() {
  const text = await capture([
    ...['helm', 'template', 'graphjob', 'helm/graphjob', `--namespace=${OPERATOR_NAMESPACE}`],
    '--set=prometheusRule.enabled=true,grafanaDashboard.enabled=true,crds.install=false',
  ]);
  const objects = parseAllDocuments(text).map((document) => document.toJS());
  const find = (kind) => objects.find((object) => object.kind === kind);
  const folder = tempFolder();
  const { spec } = find('PrometheusRule');
  writeFileSync(join(folder, 'rules.yaml'), stringify(spec));
  return {
    folder,
    rules: spec.groups[0].rules,
    dashboard: JSON.parse(find('ConfigMap').data['graphjob.json']),
  };
}

/** A series with a value for each minute, and whether its alert fires at some of those minutes. */
const ALERTS = {
  GraphJobFailed: ['graphjob_jobs_finished_total', '0x9 1x60', { 9: false, 11: true, 30: false }],
  GraphJobStalled: [
    'graphjob_jobs_stalled',
    '1x5 0x4 1x20 0x9',
    { 5: false, 19: false, 25: true, 35: false },
  ],
  GraphJobScheduleOverdue: ['graphjob_schedules_overdue', '0x4 1x30', { 10: false, 20: true }],
  GraphJobCleanupFailed: [
    'graphjob_cleanups_failed',
    '0x4 1x1 0x90',
    { 4: false, 30: true, 80: false },
  ],
  GraphJobNoLeader: [
    'graphjob_leader',
    '1x9 0x9 1x9 stale',
    { 9: false, 12: false, 17: true, 25: false, 40: true },
  ],
};

test('each alert fires when it should, for its own release only, and then stops', async () => {
  const { folder, rules } = await renderRules();
  expect(rules.map(({ alert }) => alert)).toEqual(Object.keys(ALERTS));
  const tests = Object.entries(ALERTS).map(([alert, [metric, values, firing]]) => {
    const series = (namespace) =>
      `${metric}{job="graphjob", namespace="${namespace}", phase="Failed"}`;
    return {
      interval: '1m',
      input_series: [
        { series: series(OPERATOR_NAMESPACE), values },
        { series: series('another-release'), values: metric.endsWith('total') ? '0+1x99' : '1x99' },
      ],
      promql_expr_test: Object.entries(firing).map(([minute, fires]) => ({
        expr: `count(ALERTS{alertname="${alert}", alertstate="firing"})`,
        eval_time: `${minute}m`,
        exp_samples: fires ? [{ labels: '{}', value: 1 }] : [],
      })),
    };
  });
  writeFileSync(join(folder, 'tests.yaml'), stringify({ rule_files: ['rules.yaml'], tests }));
  expect(await capture(['promtool', 'test', 'rules', 'tests.yaml'], { cwd: folder })).toContain(
    'SUCCESS',
  );
});

scenario(
  "Prometheus scrapes the operator, and answers the rules' and the dashboard's queries",
  async ({ api }) => {
    const { folder, rules, dashboard } = await renderRules();
    const { name } = (await until(() => leaderPod(api))).metadata;
    const scrape = {
      job_name: RELEASE.job,
      scrape_interval: '2s',
      // Through the API server, since pods are not on this machine's network under kind.
      metrics_path: `/api/v1/namespaces/${OPERATOR_NAMESPACE}/pods/${name}:8080/proxy/metrics`,
      static_configs: [{ targets: [new URL(api.server).host], labels: RELEASE }],
    };
    writeFileSync(join(folder, 'prometheus.yaml'), stringify({ scrape_configs: [scrape] }));
    const address = '127.0.0.1:19090';
    const [program, ...args] = [
      ...[...TIED, 'prometheus', '--config.file=prometheus.yaml', '--storage.tsdb.path=data'],
      `--web.listen-address=${address}`,
    ];
    const server = spawn(program, args, { cwd: folder, stdio: 'ignore' });
    const ask = async (query) => {
      const response = await fetch(
        `http://${address}/api/v1/query?${new URLSearchParams({ query })}`,
      );
      return (await response.json()).data.result;
    };
    try {
      const metrics = rules.map(({ expr }) => /graphjob_\w+\{.*?\}/.exec(expr)[0]);
      const panels = dashboard.panels.map(({ targets }) =>
        targets[0].expr.replace('$namespace', '.*'),
      );
      for (const query of ['graphjob_leader == 1', ...metrics, ...panels]) {
        await until(async () =>
          expect({ query, answer: await ask(query) }).not.toEqual({ query, answer: [] }),
        );
      }
    } finally {
      server.kill('SIGKILL');
    }
  },
);
