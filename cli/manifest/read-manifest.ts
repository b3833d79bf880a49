import { InputError } from '../../api/errors.ts';
import { API_VERSION } from '../../api/graph-job.ts';
import { readSchedule } from '../../api/schedule.ts';
import { formatPath, type FieldPath } from './fields.ts';
import { KINDS, type Resource } from './kinds.ts';
import type { ManifestFile } from './manifest-file.ts';
import { resolvePaths } from './paths.ts';
import { check, MOST_PROBLEMS, wrongChoice, type Checked, type Problem } from './problems.ts';
import { parseYamlDocuments, type YamlDocument } from './yaml-documents.ts';

export interface Manifest {
  /** Validated, with defaults filled in and every path absolute. */
  resources: Resource[];
  /** Other Kubernetes objects in the file, such as `ServiceAccount reader`. */
  skipped: string[];
}

type Mapping = Record<string, unknown>;

const GROUP = API_VERSION.split('/')[0];

/** Throws one `InputError` that lists the problems of every document, a line each. */
export function parseManifest({ name, text, folder }: ManifestFile): Manifest {
  const manifest: Manifest = { resources: [], skipped: [] };
  const messages: string[] = [];
  for (const document of parseYamlDocuments(text, name).flatMap(listItems)) {
    const { value } = document;
    if (isForeign(value)) {
      manifest.skipped.push(`${value.kind} ${value.metadata?.name ?? ''}`.trim());
    } else if (messages.length < MOST_PROBLEMS) {
      const checked = checkDocument(document, folder);
      if (checked.problems) messages.push(...locate(checked.problems, document, name));
      else manifest.resources.push(checked.value);
    }
  }
  if (messages.length > 0) throw new InputError(messages.slice(0, MOST_PROBLEMS).join('\n'));
  if (manifest.resources.length === 0) {
    throw new InputError(`${name} holds no GraphJob, CronGraphJob or RepoStream`);
  }
  return manifest;
}

function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isOurKind(kind: unknown): kind is keyof typeof KINDS {
  return typeof kind === 'string' && Object.hasOwn(KINDS, kind);
}

function isForeign(value: unknown): value is { kind: string; metadata?: { name?: string } } {
  if (!isMapping(value) || typeof value.kind !== 'string' || isOurKind(value.kind)) return false;
  return typeof value.apiVersion === 'string' && !value.apiVersion.startsWith(GROUP);
}

/** `kubectl get -o yaml` wraps several objects in a List. */
function listItems(document: YamlDocument): YamlDocument[] {
  const { value } = document;
  if (!isMapping(value) || value.kind !== 'List' || !Array.isArray(value.items)) return [document];
  return value.items.map((item, index) => ({
    value: item,
    lineOf: (path) => document.lineOf(['items', index, ...path]),
    sourceOf: (path) => document.sourceOf(['items', index, ...path]),
  }));
}

function checkDocument(document: YamlDocument, folder: string): Checked<Resource> {
  const { value } = document;
  if (!isMapping(value)) {
    const message = 'this is not a manifest, which has apiVersion, kind, metadata and spec';
    return { problems: [{ path: [], message }] };
  }
  const { kind = 'GraphJob' } = value;
  if (!isOurKind(kind)) {
    return { problems: [{ path: ['kind'], message: wrongChoice(Object.keys(KINDS), kind) }] };
  }
  const problems: Problem[] = [];
  const written = Object.fromEntries(Object.entries(value).filter(([key]) => key !== 'status'));
  const checked = check<Resource>(KINDS[kind], prune(written, [], document, problems));
  if (checked.problems) return problems.length > 0 ? { problems } : checked;
  problems.push(...scheduleProblems(checked.value));
  return problems.length > 0 ? { problems } : resolvePaths(checked.value, folder);
}

function scheduleProblems({ kind, spec }: Resource): Problem[] {
  try {
    if (kind === 'CronGraphJob') readSchedule(spec.schedule, spec.timeZone);
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const field = error.message.startsWith('timeZone') ? 'timeZone' : 'schedule';
    return [{ path: ['spec', field], message: error.message.replace(`${field} `, '') }];
  }
}

/** Drops empty fields, as the API server does, and notes where YAML hides what the user meant. */
function prune(value: unknown, path: FieldPath, from: YamlDocument, problems: Problem[]): unknown {
  if (Array.isArray(value)) {
    return value.map((item, index) => prune(item, [...path, index], from, problems));
  }
  if (!isMapping(value)) {
    const message = misreading(value, path, from);
    if (message !== undefined) problems.push({ path, message });
    return value;
  }
  return Object.fromEntries(
    Object.entries(value)
      .map(([key, child]) => [key, prune(child, [...path, key], from, problems)])
      .filter(([, child]) => child !== null),
  );
}

function misreading(value: unknown, path: FieldPath, from: YamlDocument): string | undefined {
  const parent = path.at(-2);
  if (value === null && parent === 'analyses') {
    return `a cluster would drop a field with no value; write ${String(path.at(-1))}: {}`;
  }
  if (typeof value !== 'number' || (parent !== 'restartAt' && parent !== 'track')) return undefined;
  const source = from.sourceOf(path) ?? String(value);
  if (Number.isSafeInteger(value) && source === String(value)) return undefined;
  return `YAML reads ${source} as the number ${value}; put the id in quotes`;
}

function locate(problems: Problem[], document: YamlDocument, file: string): string[] {
  return problems
    .slice(0, MOST_PROBLEMS)
    .map(({ path, message }) => ({ line: document.lineOf(path), field: formatPath(path), message }))
    .sort((a, b) => a.line - b.line)
    .map(({ line, field, message }) =>
      [`${file}:${line}`, field, message].filter(Boolean).join(': '),
    );
}
