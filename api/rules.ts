import type { z } from 'zod';

/** A check across fields, stated once for `graphjob validate` and once for the API server. */
export interface Rule<Value> {
  /** The field that the message points at. Default: the value itself. */
  field?: string;
  message: string;
  holds: (value: Value) => boolean;
  cel: string;
}

export function withRules<Schema extends z.ZodType>(
  schema: Schema,
  rules: Rule<z.output<Schema>>[],
): Schema {
  return schema
    .superRefine((value, context) => {
      for (const { field, message, holds } of rules) {
        if (!holds(value))
          context.addIssue({ code: 'custom', path: field ? [field] : [], message });
      }
    })
    .meta({
      'x-kubernetes-validations': rules.map(({ cel, message }) => ({ rule: cel, message })),
    });
}
