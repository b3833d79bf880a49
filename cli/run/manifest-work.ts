import { scheduledGraphJob, type CronGraphJob } from '../../api/cron-graph-job.ts';
import { InputError } from '../../api/errors.ts';
import type { GraphJob } from '../../api/graph-job.ts';
import type { RepoStream } from '../../api/repo-stream.ts';
import type { Job } from '../../executor/run/options.ts';
import type { Storage } from '../../storage/object-store.ts';
import { joinUri, resolveUri } from '../../storage/uri.ts';
import type { Resource } from '../manifest/kinds.ts';
import { readManifestFile } from '../manifest/manifest-file.ts';
import { parseManifest } from '../manifest/read-manifest.ts';
import { printable } from '../terminal/printable.ts';
import { applyFlags } from './apply-flags.ts';
import type { Work } from './work.ts';
import type { Overrides } from './spec-flags.ts';

/** Everything is checked here, so that a fault in the last document shows before the first runs. */
export async function workInManifest(
  file: string,
  overrides: Overrides,
  storage: Storage,
): Promise<Work> {
  const { resources, skipped } = parseManifest(await readManifestFile(file, storage));
  for (const object of skipped) {
    console.error(printable(`Skipping ${object}, which only a cluster can use.`));
  }
  const flagsFor = ({ metadata }: Resource): Overrides =>
    resources.length > 1 ? withOwnFolder(overrides, metadata.name) : overrides;

  const jobs = resources
    .filter((resource) => resource.kind !== 'RepoStream')
    .map((resource) => jobFor(resource, flagsFor(resource)));
  const streams = resources.filter((resource) => resource.kind === 'RepoStream');
  if (streams.length > 1) {
    throw new InputError(
      `${file} holds ${streams.length} RepoStreams, and one process serves one; put each in a file of its own`,
    );
  }
  const jobFlag = [...overrides].find(([field]) => field !== 'output.uri')?.[1].flag;
  if (jobs.length === 0 && jobFlag !== undefined) {
    throw new InputError(`${jobFlag} does not apply to a RepoStream`);
  }
  return { jobs, stream: streams.map((stream) => redirect(stream, flagsFor(stream))).at(0) };
}

/** A CronGraphJob runs once, as if it were due now. */
function jobFor(resource: GraphJob | CronGraphJob, overrides: Overrides): Job {
  const { name } = resource.metadata;
  if (resource.kind === 'GraphJob') return applyFlags({ name, spec: resource.spec }, overrides);
  const { jobTemplate } = resource.spec;
  const { spec } = applyFlags({ name, spec: jobTemplate.spec }, overrides);
  const cron = { ...resource, spec: { ...resource.spec, jobTemplate: { ...jobTemplate, spec } } };
  const due = scheduledGraphJob(cron, new Date());
  return { name: due.metadata.name, spec: due.spec };
}

function withOwnFolder(overrides: Overrides, name: string): Overrides {
  const output = overrides.get('output.uri');
  if (!output?.value) return overrides;
  const value = joinUri(String(output.value), name);
  return new Map(overrides).set('output.uri', { ...output, value });
}

function redirect(stream: RepoStream, overrides: Overrides): RepoStream {
  const uri = overrides.get('output.uri')?.value;
  if (uri === undefined) return stream;
  if (uri === '') throw new InputError('--output: must not be empty');
  const output = { ...stream.spec.output, uri: resolveUri(String(uri), '.') };
  return { ...stream, spec: { ...stream.spec, output } };
}
