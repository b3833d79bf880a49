import { API_VERSION } from '../../api/graph-job.ts';
import {
  listFields,
  toJsonSchema,
  type Field,
  type JsonSchema,
} from '../../cli/manifest/fields.ts';
import { KINDS } from '../../cli/manifest/kinds.ts';
import { tableReference } from './table-reference.ts';

const INTRODUCTION = `# Field reference

<!-- Generated from the schemas in api/ by \`npm run reference\`. -->

Every manifest has \`apiVersion: ${API_VERSION}\`, a \`kind\`, a \`metadata.name\` and a \`spec\`.
The kinds are [GraphJob](#graphjob), [CronGraphJob](#crongraphjob) and [RepoStream](#repostream).
The [tables of each analysis](#tables) come last.
[The command line](cli.md#manifests) tells how manifests are read, and how to have an editor check them.`;

/** Bounds from here up are the width of an integer, not a limit that a user will meet. */
const UNBOUNDED = 2 ** 31 - 1;

/** A table for each mapping. One that an earlier table describes gets a link to it instead. */
export function fieldReference(): string {
  const described = new Map<string, string>();
  const lines = [INTRODUCTION];

  function describe(title: string, path: string, fields: Field[]): void {
    const own = fields.filter(({ parent }) => parent === path);
    const nested: (() => void)[] = [];
    const rows = own.map((field) => {
      const mapping = (field.schema.items ?? field.schema) as JsonSchema;
      if (Object.keys(mapping.properties ?? {}).length === 0) return row(field);
      const shape = JSON.stringify(mapping.properties);
      if (!described.has(shape)) {
        const childTitle = `${title}.${field.name}`;
        described.set(shape, childTitle);
        nested.push(() => {
          lines.push(`### ${childTitle}`);
          describe(childTitle, `${path}.${field.name}`, fields);
        });
      }
      return row(field, described.get(shape));
    });
    lines.push(['| Field | Type | Default | Meaning |', '|---|---|---|---|', ...rows].join('\n'));
    lines.push(
      ...rules(
        fields.find(({ parent, name }) => [parent, name].filter(Boolean).join('.') === path),
      ),
    );
    for (const describeNested of nested) describeNested();
  }

  for (const [kind, resource] of Object.entries(KINDS)) {
    const schema = toJsonSchema(resource);
    const { spec } = schema.properties as Record<string, JsonSchema>;
    described.set(JSON.stringify(spec.properties), kind);
    lines.push(`## ${kind}`, `The fields of its \`spec\`:`);
    describe(kind, 'spec', listFields(schema));
  }
  lines.push(tableReference());
  return `${lines.join('\n\n')}\n`;
}

function row({ name, required, schema }: Field, section?: string): string {
  const type = typeOf(schema);
  const anchor = section?.toLowerCase().replaceAll('.', '');
  const fallback = schema.default === undefined ? '' : `\`${schema.default}\``;
  const cells = [
    `\`${name}\``,
    anchor === undefined ? type : `[${type}](#${anchor})`,
    required ? 'required' : fallback,
    schema.description ?? '',
  ];
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
}

function typeOf(schema: JsonSchema): string {
  if (schema.anyOf) return schema.anyOf.map((each) => typeOf({ type: each.type })).join(' or ');
  if (Array.isArray(schema.type)) return schema.type.map((type) => typeOf({ type })).join(' or ');
  if (schema.enum) return schema.enum.map((value) => `\`${value || '""'}\``).join(', ');
  switch (schema.type) {
    case 'array': {
      const most = schema.maxItems === undefined ? '' : `, at most ${schema.maxItems}`;
      return `list of ${typeOf(schema.items as JsonSchema)}${most}`;
    }
    case 'integer':
    case 'number':
      return schema.type + range(schema);
    case 'object':
      return 'mapping';
    case 'string':
      return 'text';
    default:
      return String(schema.type);
  }
}

function range({ minimum = -Infinity, maximum = Infinity }: JsonSchema): string {
  if (minimum <= -UNBOUNDED) return '';
  return maximum >= UNBOUNDED ? ` from ${minimum}` : ` ${minimum} to ${maximum}`;
}

function rules(field: Field | undefined): string[] {
  const validations = (field?.schema['x-kubernetes-validations'] ?? []) as { message: string }[];
  if (validations.length === 0) return [];
  return [
    'Checks across these fields:',
    validations.map(({ message }) => `- ${message}`).join('\n'),
  ];
}
