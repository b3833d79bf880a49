import { z } from 'zod';

export const timeSchema = z.string().meta({ format: 'date-time' });

const conditionSchema = z.object({
  type: z.string(),
  status: z.enum(['True', 'False', 'Unknown']),
  reason: z.string().optional().describe('The cause, as one word for programs.'),
  message: z.string().optional().describe('The cause and the remedy, in one line.'),
  lastTransitionTime: timeSchema.optional().describe('When `status` last changed.'),
  observedGeneration: z.int().optional(),
});

export const conditionsSchema = z
  .array(conditionSchema)
  .meta({ 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': ['type'] });

export type Condition = z.output<typeof conditionSchema>;

/** RFC 3339 in whole seconds, as Kubernetes writes times. */
export function formatTime(epochMs: number): string {
  return new Date(epochMs).toISOString().replace(/\.\d+Z$/, 'Z');
}
