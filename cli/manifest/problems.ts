// Turns zod's issues into sentences that say what to write instead.
import type { z } from 'zod';
import { formatPath, listFields, toJsonSchema, type Field, type FieldPath } from './fields.ts';
import { nearestName } from './nearest.ts';

export interface Problem {
  path: FieldPath;
  message: string;
}

export type Checked<Value> = { value: Value; problems?: undefined } | { problems: Problem[] };

type Issue = z.core.$ZodIssue;

/** Suggestions cost time, and nobody reads past this many. */
export const MOST_PROBLEMS = 20;

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping of fields',
  record: 'a mapping',
};

export function check<Value>(schema: z.ZodType<Value>, input: unknown): Checked<Value> {
  // Compiling the schema does not pay for one parse.
  const result = schema.safeParse(input, { reportInput: true, jitless: true });
  if (result.success) return { value: result.data };
  const { issues } = result.error;
  const fields = listFields(toJsonSchema(schema));
  const unknown = issues
    .flatMap((issue) =>
      issue.code === 'unrecognized_keys' ? issue.keys.map((key) => [...issue.path, key]) : [],
    )
    .slice(0, MOST_PROBLEMS)
    .map((path) => unknownField(path, fields));
  // A misspelt field is also missing and can break a rule, which would only confuse.
  const meant = new Set(unknown.map((problem) => problem.meant));
  const others = issues
    .filter(({ code }) => code !== 'unrecognized_keys' && (code !== 'custom' || meant.size === 0))
    .filter(({ path, input }) => input !== undefined || !meant.has(formatPath(path)))
    .slice(0, MOST_PROBLEMS)
    .map((issue) => ({ path: issue.path, message: explain(issue) }));
  return { problems: [...unknown, ...others] };
}

function unknownField(path: FieldPath, fields: Field[]): Problem & { meant?: string } {
  const typed = String(path.at(-1));
  const parentPath = path.slice(0, -1);
  const parent = formatPath(parentPath.filter((step) => typeof step !== 'number'));
  const names = fields.filter((field) => field.parent === parent).map(({ name }) => name);
  const nearest = nearestName(typed, names);
  const homes = fields.filter(({ name }) => name === typed).map((field) => field.parent);
  const hints = [
    nearest && `did you mean ${nearest}?`,
    homes.length > 0 &&
      `${typed} belongs under ${homes.map((home) => home || 'the top level').join(' or ')}`,
  ].filter(Boolean);
  const valid = names.length === 0 ? `${parent} takes no fields` : `use ${either(names)}`;
  return {
    path,
    message: `unknown field; ${hints.join(' ') || valid}`,
    meant: nearest && formatPath([...parentPath, nearest]),
  };
}

function explain(issue: Issue): string {
  if (issue.code === 'custom') return issue.message;
  if (issue.input === undefined) return 'this field is required';
  switch (issue.code) {
    case 'invalid_type':
      return wrongType([issue.expected], issue.input);
    case 'invalid_union':
      return explainUnion(issue);
    case 'invalid_value':
      return wrongChoice(issue.values.map(String), issue.input);
    case 'too_big':
      return outOfRange(`at most ${issue.maximum}`, issue);
    case 'too_small':
      return outOfRange(`at least ${issue.minimum}`, issue);
    default:
      return `${issue.message.replace(/^Invalid string: /, '')}; found ${quote(issue.input)}`;
  }
}

function explainUnion({ errors, input }: z.core.$ZodIssueInvalidUnion): string {
  const issues = errors.flat();
  const rightType = issues.find(({ code }) => code !== 'invalid_type');
  if (rightType !== undefined) return explain({ ...rightType, input } as Issue);
  const expected = issues.flatMap((issue) => ('expected' in issue ? [issue.expected] : []));
  return wrongType(expected, input);
}

function wrongType(expected: string[], input: unknown): string {
  const types = either(expected.map((type) => TYPE_NAMES[type] ?? type));
  const message = `must be ${types}, not ${quote(input)}`;
  if (typeof input === 'object') return message;
  if (expected.includes('string')) return `${message}; put text in quotes`;
  if (expected.includes('number') && /^[\d.]+$/.test(`${input}`))
    return `${message}; remove the quotes`;
  if (expected.includes('array')) {
    const text = String(input).slice(0, 60);
    // `--set` takes JSON, where YAML would read `[a,b]` as a list.
    const items = /^\[(.*)\]$/.exec(text)?.[1].split(/\s*,\s*/) ?? [input];
    return `${message}; write ${JSON.stringify(items).slice(0, 80)}`;
  }
  return message;
}

export function wrongChoice(choices: string[], input: unknown): string {
  const nearest = choices.length > 1 && typeof input === 'string' && nearestName(input, choices);
  const message = `must be ${either(choices)}, not ${quote(input)}`;
  return nearest ? `${message}; did you mean ${nearest}?` : message;
}

function outOfRange(
  bound: string,
  issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall,
): string {
  const { input } = issue;
  if (typeof input !== 'string' && !Array.isArray(input)) {
    const strict = issue.inclusive === false;
    const worded = strict ? bound.replace('at most', 'below').replace('at least', 'above') : bound;
    return `must be ${worded}, not ${quote(input)}`;
  }
  if (input.length === 0) return 'must not be empty';
  const unit = Array.isArray(input) ? 'item' : 'character';
  return `must have ${bound} ${unit}${bound.endsWith(' 1') ? '' : 's'}, not ${input.length}`;
}

function quote(value: unknown): string {
  if (value === null) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a mapping';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

function either(names: string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : names.join('');
}
