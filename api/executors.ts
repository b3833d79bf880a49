import { z } from 'zod';
import { LIMITS } from './limits.ts';
import { mountsNameVolumes, podSettingsFields } from './pod-settings.ts';
import { withRules } from './rules.ts';

export const executorsSchema = withRules(
  z.strictObject({
    count: z
      .int()
      .min(1)
      .max(LIMITS.executors)
      .optional()
      .describe('Default: one per core on a laptop, 2 on a cluster.'),
    ...podSettingsFields.shape,
  }),
  [mountsNameVolumes],
);
