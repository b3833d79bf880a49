import { stringify } from 'yaml';
import type { z } from 'zod';
import { cronGraphJobSchema, cronGraphJobStatusSchema } from '../../api/cron-graph-job.ts';
import { graphJobStatusSchema } from '../../api/graph-job-status.ts';
import { API_VERSION, CLUSTER_DEFAULTS, graphJobSchema } from '../../api/graph-job.ts';
import { repoStreamSchema, repoStreamStatusSchema } from '../../api/repo-stream.ts';
import { structuralSchema, type OpenApiSchema } from './structural-schema.ts';

type Column = [name: string, type: string, jsonPath: string, priority?: number];

interface Definition {
  kind: string;
  shortName: string;
  description: string;
  manifest: z.ZodObject<{ metadata: z.ZodObject<{ name: z.ZodType }>; spec: z.ZodType }>;
  status: z.ZodType;
  /** Those with a priority show only under `kubectl get -o wide`. */
  columns: Column[];
  adjustSpec?(spec: OpenApiSchema): void;
}

const [group, version] = API_VERSION.split('/');
const age: Column = ['Age', 'date', '.metadata.creationTimestamp'];
const ready = '.status.conditions[?(@.type=="Ready")]';

const definitions: Definition[] = [
  {
    kind: 'GraphJob',
    shortName: 'gj',
    description: 'One run of graph analyses over an edge list.',
    manifest: graphJobSchema,
    status: graphJobStatusSchema,
    columns: [
      ['Phase', 'string', '.status.phase'],
      ['Progress', 'string', '.status.progress.text'],
      ['Nodes', 'integer', '.status.graph.nodes'],
      ['Edges', 'integer', '.status.graph.edges'],
      ['Top', 'string', '.status.topNode'],
      age,
      ['Message', 'string', '.status.message', 1],
    ],
    adjustSpec(spec) {
      freezeAllBut(spec, ['suspend', 'ttlSecondsAfterFinished']);
      spec.properties!.backoffLimit.default = CLUSTER_DEFAULTS.backoffLimit;
      spec.properties!.startDeadlineSeconds.default = CLUSTER_DEFAULTS.startDeadlineSeconds;
    },
  },
  {
    kind: 'CronGraphJob',
    shortName: 'cgj',
    description: 'Makes a GraphJob on a schedule, as a CronJob makes a Job.',
    manifest: cronGraphJobSchema,
    status: cronGraphJobStatusSchema,
    columns: [
      ['Schedule', 'string', '.spec.schedule'],
      ['Timezone', 'string', '.spec.timeZone'],
      ['State', 'string', `${ready}.reason`],
      ['Last', 'date', '.status.lastScheduleTime'],
      ['Next', 'string', '.status.nextScheduleTime'],
      age,
      ['Message', 'string', `${ready}.message`, 1],
    ],
  },
  {
    kind: 'RepoStream',
    shortName: 'rst',
    description: 'Watches what is being pushed to GitHub, by language.',
    manifest: repoStreamSchema,
    status: repoStreamStatusSchema,
    columns: [
      ['Phase', 'string', '.status.phase'],
      ['Windows', 'integer', '.status.window.number'],
      ['Updated', 'date', '.status.window.end'],
      age,
      ['Message', 'string', '.status.message', 1],
    ],
  },
];

/** The text of each file in `crds/`, by name. */
export function crdFiles(): Map<string, string> {
  return new Map(
    definitions.map((definition) => {
      const crd = customResourceDefinition(definition);
      // Kubernetes reads YAML 1.1, in which more words need quotes.
      const text = stringify(crd, { version: '1.1', lineWidth: 0, aliasDuplicateObjects: false });
      return [
        `${plural(definition)}.yaml`,
        `# Generated from api/ by \`npm run crds\`. Do not edit.\n${text}`,
      ];
    }),
  );
}

function plural({ kind }: Definition): string {
  return `${kind.toLowerCase()}s`;
}

function customResourceDefinition(definition: Definition): object {
  const { kind, shortName, columns } = definition;
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural(definition)}.${group}` },
    spec: {
      group,
      scope: 'Namespaced',
      names: {
        kind,
        listKind: `${kind}List`,
        singular: kind.toLowerCase(),
        plural: plural(definition),
        shortNames: [shortName],
      },
      versions: [
        {
          name: version,
          served: true,
          storage: true,
          subresources: { status: {} },
          additionalPrinterColumns: columns.map(([name, type, jsonPath, priority]) => ({
            name,
            type,
            jsonPath,
            priority,
          })),
          schema: { openAPIV3Schema: rootSchema(definition) },
        },
      ],
    },
  };
}

function rootSchema({ description, manifest, status, adjustSpec }: Definition): OpenApiSchema {
  const spec = structuralSchema(manifest.shape.spec);
  adjustSpec?.(spec);
  return {
    description,
    type: 'object',
    required: ['spec'],
    properties: {
      apiVersion: { type: 'string' },
      kind: { type: 'string' },
      metadata: {
        type: 'object',
        properties: { name: structuralSchema(manifest.shape.metadata.shape.name) },
      },
      spec,
      status: {
        ...structuralSchema(status.describe('What the controller last observed.')),
        // With no status at all, Flux and Helm would take a new resource for ready.
        default: { observedGeneration: -1 },
      },
    },
  };
}

function freezeAllBut(spec: OpenApiSchema, mutable: string[]): void {
  const frozen = Object.keys(spec.properties!).filter((field) => !mutable.includes(field));
  spec['x-kubernetes-validations'] = [
    ...(spec['x-kubernetes-validations'] ?? []),
    ...frozen.map((field) => ({
      rule: `has(self.${field}) ? has(oldSelf.${field}) && self.${field} == oldSelf.${field} : !has(oldSelf.${field})`,
      message: `${field} is immutable: only ${mutable.join(' and ')} can change; delete the GraphJob and apply it again`,
    })),
  ];
}
