import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { PHASES, type GraphJobStatus } from '../../api/graph-job-status.ts';
import { API_VERSIONS, resourceOf, type Kind } from '../kube/objects.ts';
import { WATCHED_KINDS } from './watched-kinds.ts';

export interface Troubles {
  stalledJobs: number;
  overdueSchedules: number;
  failedCleanups: number;
}

/** Read at each scrape. */
export interface Snapshot {
  leading: boolean;
  graphJobs: { status?: GraphJobStatus }[];
  troubles: Troubles;
  queueDepth(controller: string): number;
}

const RESULTS = ['success', 'conflict', 'error'] as const;
const OUTCOMES = ['Succeeded', 'Failed'];

/** Every series exists from the start, and no label holds the name of a resource or namespace. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #controllers: string[];
  readonly #jobs = this.#gauge('graphjob_jobs', 'GraphJobs by phase.', ['phase']);
  readonly #leader = this.#gauge('graphjob_leader', '1 on the replica that holds the Lease.');
  readonly #queueDepth = this.#gauge('graphjob_queue_depth', 'Resources waiting for a pass.', [
    'controller',
  ]);
  readonly #troubles: Record<keyof Troubles, Gauge> = {
    stalledJobs: this.#gauge(
      'graphjob_jobs_stalled',
      'Unfinished GraphJobs that make no progress.',
    ),
    overdueSchedules: this.#gauge(
      'graphjob_schedules_overdue',
      'CronGraphJobs with no recent success.',
    ),
    failedCleanups: this.#gauge('graphjob_cleanups_failed', 'Clean-up Jobs that gave up lately.'),
  };
  readonly #memory = this.#gauge('process_resident_memory_bytes', 'Resident memory.');
  readonly #cpu = this.#counter('process_cpu_seconds_total', 'User and system CPU time.');
  readonly #finished = this.#counter('graphjob_jobs_finished_total', 'GraphJobs that ended.', [
    'phase',
  ]);
  readonly #reconciles = this.#counter('graphjob_reconciles_total', 'Passes over a resource.', [
    'controller',
    'result',
  ]);
  readonly #writes = this.#counter('graphjob_api_writes_total', 'Requests to change an object.', [
    'resource',
  ]);
  readonly #watchFailures = this.#counter(
    'graphjob_watch_failures_total',
    'Lists and watches that failed.',
    ['resource'],
  );

  readonly #jobSeconds = new Histogram({
    name: 'graphjob_job_duration_seconds',
    help: 'From the start or last resume of a GraphJob to its end.',
    labelNames: ['phase'],
    buckets: [10, 30, 60, 300, 900, 3600, 14_400],
    registers: [this.#registry],
  });

  readonly #reconcileSeconds = new Histogram({
    name: 'graphjob_reconcile_duration_seconds',
    help: 'The time that one pass takes.',
    labelNames: ['controller'],
    buckets: [0.01, 0.1, 1, 10],
    registers: [this.#registry],
  });

  constructor(controllers: string[]) {
    this.#controllers = controllers;
    for (const phase of OUTCOMES) {
      this.#finished.inc({ phase }, 0);
      this.#jobSeconds.zero({ phase });
    }
    for (const controller of controllers) {
      this.#reconcileSeconds.zero({ controller });
      for (const result of RESULTS) this.#reconciles.inc({ controller, result }, 0);
    }
    for (const kind of Object.keys(API_VERSIONS) as Kind[]) {
      this.#writes.inc({ resource: resourceOf(kind) }, 0);
    }
    for (const kind of WATCHED_KINDS) this.#watchFailures.inc({ resource: resourceOf(kind) }, 0);
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  beginReconcile(controller: string): (result: (typeof RESULTS)[number]) => void {
    const stop = this.#reconcileSeconds.startTimer({ controller });
    return (result) => {
      stop();
      this.#reconciles.inc({ controller, result });
    };
  }

  wrote(kind: Kind): void {
    this.#writes.inc({ resource: resourceOf(kind) });
  }

  watchFailed(kind: Kind): void {
    this.#watchFailures.inc({ resource: resourceOf(kind) });
  }

  statusWritten(kind: Kind, before: GraphJobStatus | undefined, after: GraphJobStatus): void {
    const { phase, startTime, completionTime } = after;
    if (kind !== 'GraphJob' || before?.completionTime || !completionTime) return;
    this.#finished.inc({ phase });
    const seconds = (Date.parse(completionTime) - Date.parse(startTime ?? completionTime)) / 1000;
    this.#jobSeconds.observe({ phase }, seconds);
  }

  scrape({ leading, graphJobs, troubles, queueDepth }: Snapshot): Promise<string> {
    // A standby reports no jobs and no backlog, so that sums over replicas are right.
    const counted = leading ? graphJobs : [];
    for (const phase of PHASES) {
      const inPhase = counted.filter(({ status }) => (status?.phase ?? 'Pending') === phase);
      this.#jobs.set({ phase }, inPhase.length);
    }
    for (const controller of this.#controllers) {
      this.#queueDepth.set({ controller }, leading ? queueDepth(controller) : 0);
    }
    for (const [name, gauge] of Object.entries(this.#troubles)) {
      gauge.set(leading ? troubles[name as keyof Troubles] : 0);
    }
    this.#leader.set(Number(leading));
    this.#memory.set(process.memoryUsage.rss());
    const { user, system } = process.cpuUsage();
    this.#cpu.reset();
    this.#cpu.inc((user + system) / 1e6);
    return this.#registry.metrics();
  }

  #gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name, help, labelNames, registers: [this.#registry] });
  }

  #counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name, help, labelNames, registers: [this.#registry] });
  }
}
