import { z } from 'zod';

export const textByKey = z.record(z.string(), z.string());

export const labelsAndAnnotations = {
  labels: textByKey.optional().describe('Labels, as on any resource.'),
  annotations: textByKey.optional().describe('Annotations, as on any resource.'),
};

const ignored = z.unknown().optional();

/** The rest of a resource's metadata, named so that a misspelt key is refused, as by kubectl. */
const otherFields = {
  generateName: ignored,
  uid: ignored,
  resourceVersion: ignored,
  generation: ignored,
  selfLink: ignored,
  creationTimestamp: ignored,
  deletionTimestamp: ignored,
  deletionGracePeriodSeconds: ignored,
  ownerReferences: ignored,
  finalizers: ignored,
  managedFields: ignored,
};

type MetadataSchema = z.ZodObject<
  { name: z.ZodString; namespace: z.ZodOptional<z.ZodString> } & typeof labelsAndAnnotations &
    typeof otherFields,
  z.core.$strict
>;

/** The name becomes part of pods' host names, so it is a DNS label with room for a suffix. */
export function metadataSchema(longestName: number): MetadataSchema {
  return z.strictObject({
    name: z
      .string()
      .max(longestName)
      .regex(
        /^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/,
        'use lower-case letters, digits and hyphens, with no hyphen at either end',
      ),
    namespace: z.string().optional(),
    ...labelsAndAnnotations,
    ...otherFields,
  });
}
