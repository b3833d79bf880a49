import { z } from 'zod';

export type FieldPath = readonly PropertyKey[];

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export interface Field {
  /** Of the object that holds it. The items of a list have their list's path. */
  parent: string;
  name: string;
  required: boolean;
  schema: JsonSchema;
}

/** As in `spec.executors.env[0].name`. */
export function formatPath(path: FieldPath): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  return steps.join('').replace(/^\./, '');
}

/** What users may write, where a field with a default is optional. */
export function toJsonSchema(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
}

/** Every named field at any depth, each before those inside it. */
export function listFields(schema: JsonSchema, parent: FieldPath = []): Field[] {
  const { properties = {}, required = [] } = (schema.items ?? schema) as JsonSchema;
  return Object.entries(properties as Record<string, JsonSchema>).flatMap(([name, child]) => [
    { parent: formatPath(parent), name, required: required.includes(name), schema: child },
    ...listFields(child, [...parent, name]),
  ]);
}
