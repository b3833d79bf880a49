import { basename, join } from 'node:path';
import { analysesSchema } from '../../api/analyses/schema.ts';
import { InputError } from '../../api/errors.ts';
import { graphJobSpecSchema } from '../../api/graph-job.ts';
import type { Job } from '../../executor/run/options.ts';
import { resolveUri } from '../../storage/uri.ts';
import { formatPath, listFields, toJsonSchema } from '../manifest/fields.ts';
import { check, wrongChoice, type Problem } from '../manifest/problems.ts';
import { flagName, SPEC_FLAGS, type Overrides } from './spec-flags.ts';

type Draft = Record<string, unknown>;

/** The job for an edge list that comes with no manifest. */
export function bareJob(edges: string, overrides: Overrides): Job {
  if (edges === '') throw new InputError('the name of the file to run is empty');
  const uri = resolveUri(edges, '.');
  const name = nameAfter(uri);
  const spec = {
    edges: { uri },
    analyses: { pageRank: {}, components: {}, degree: {} },
    output: { uri: resolveUri(join('out', name), '.') },
  };
  return applyFlags({ name, spec }, overrides);
}

/** `data/follows.csv.gz` and `follows/part-*.csv` are both `follows`. */
function nameAfter(uri: string): string {
  const fixed = uri.replace(/[^/\\]*[*?[{].*$/s, '');
  const stem = basename(fixed).replace(/(\.\w+)?(\.gz|\.zst)?$/i, '');
  return stem.replace(/^\.+/, '') || 'graph';
}

export function applyFlags(job: { name: string; spec: Draft }, overrides: Overrides): Job {
  let draft = { ...job.spec };
  const chosen = overrides.get('analyses')?.value;
  if (typeof chosen === 'string') draft.analyses = choose(chosen, draft.analyses as Draft);
  // A result that is named takes the place of `lastRun`.
  if (overrides.has('previous.uri')) delete draft.previous;
  for (const [field, { value }] of overrides) {
    if (field === 'analyses' && typeof value === 'string') continue;
    const isPath = field.endsWith('.uri') && value !== '';
    draft = withField(draft, field.split('.'), isPath ? resolveUri(String(value), '.') : value);
  }
  const checked = check(graphJobSpecSchema, draft);
  if (checked.problems === undefined) return { name: job.name, spec: checked.value };
  throw new InputError(checked.problems.map((problem) => blame(problem, overrides)).join('\n'));
}

/** The named analyses, each with the settings that it already has. */
function choose(list: string, present: Draft): Draft {
  const valid = Object.keys(analysesSchema.shape);
  return Object.fromEntries(
    list.split(',').map((typed) => {
      const name = valid.find((each) => each.toLowerCase() === typed.trim().toLowerCase());
      if (name === undefined) throw new InputError(`--analyses: ${wrongChoice(valid, typed)}`);
      return [name, present[name] ?? {}];
    }),
  );
}

function withField(draft: unknown, [name, ...rest]: string[], value: unknown): Draft {
  const fields = typeof draft === 'object' ? (draft as Draft | null) : undefined;
  return { ...fields, [name]: rest.length === 0 ? value : withField(fields?.[name], rest, value) };
}

function blame({ path, message }: Problem, overrides: Overrides): string {
  const field = formatPath(path);
  if (field === 'edges.bipartite') return '--bipartite: name two kinds, as in user,repo';
  if (field === 'nodes.uri' && !overrides.has(field)) return '--label and --node-id need --nodes';
  const flag = overrides.get(field)?.flag ?? overrides.get(formatPath(path.slice(0, -1)))?.flag;
  return `${flag ?? field}: ${message}`;
}

/** The engine's remedies name fields of a manifest. This adds how to give them without one. */
export function mentionFlags(message: string): string {
  if (/\(--\w/.test(message)) return message;
  const flags = Object.values(SPEC_FLAGS).flat();
  const fields = listFields(toJsonSchema(graphJobSpecSchema))
    .map(({ parent, name }) => `${parent}.${name}`)
    .filter((field) => message.split(/[^\w./]+|\.(?!\w)/).includes(field));
  const hints = fields.map((field) => {
    const names = flags.filter((flag) => flag.field === field).map(flagName);
    return `${field} is ${names.join(' or ') || `--set ${field}=VALUE`}`;
  });
  return hints.length === 0 ? message : `${message}\nOn the command line, ${hints.join(', ')}.`;
}
