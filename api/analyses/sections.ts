// Each analysis's section of the summary and the status: its figures, and what its shape adds.
import { z } from 'zod';
import { ANALYSES, type AnalysisName, type Declared, type FiguresOf } from './catalogue.ts';
import type { Groups, Measure, Output, Values } from './declaration.ts';
import { KIT } from './kit.ts';

export type NamedNode = { id: string; kind?: string; label?: string };

/** A `node` measure is absent where it names none. */
type Measured<Measures extends Record<string, Measure>> = {
  -readonly [Key in keyof Measures]: 'node' extends Measures[Key]['type']
    ? Measures[Key]['type'] extends 'node'
      ? string | undefined
      : number | string | undefined
    : number;
};

export type ValuesSection<Out extends Values = Values> = {
  top: (NamedNode & Measured<Out['measures']> & { previousRank?: number })[];
};

export type TopGroup = {
  size: number;
  leader: string;
  leaderKind?: string;
  leaderLabel?: string;
  kinds?: { kind: string; size: number }[];
};

type Grouping<Out extends Groups> = {
  count: number;
  top: (TopGroup &
    Record<Out['column'], string extends Out['column'] ? unknown : string> &
    Partial<Record<keyof Out['measures'], number>>)[];
};

export type GroupsSection<Out extends Groups = Groups> = Grouping<Out> & {
  thresholds?: (Grouping<Out> & { threshold: number })[];
};

export type PairsSection = { rows: number; nodes: number };

type ShapeSection<Out> = Out extends Values
  ? ValuesSection<Out>
  : Out extends Groups
    ? GroupsSection<Out>
    : PairsSection;

export type SectionOf<Name extends AnalysisName> = Omit<FiguresOf<Name>, never> &
  ShapeSection<Declared[Name]['output']>;

const { count } = KIT;
const optionalText = z.string().optional();

function shapeFields(output: Output): z.ZodRawShape {
  if (output.shape === 'pairs') {
    return { rows: count, nodes: count.describe('Nodes with at least one row.') };
  }
  if (output.shape === 'values') {
    const types = { integer: count, float: z.number(), number: z.number(), node: optionalText };
    const measures = Object.entries(output.measures).map(([key, { type }]) => [key, types[type]]);
    const node = { id: z.string(), kind: optionalText, label: optionalText };
    const compared = output.order === 'rank' && { previousRank: count.optional() };
    const row = z.object({ ...node, ...Object.fromEntries(measures), ...compared });
    return { top: z.array(row).describe('Kind by kind.') };
  }
  const leader = { leader: z.string(), leaderKind: optionalText, leaderLabel: optionalText };
  const measures = Object.entries(output.measures ?? {}).map(([key, { type }]) => [
    key,
    (type === 'integer' ? count : z.number()).optional(),
  ]);
  const kinds = z.array(z.object({ kind: z.string(), size: count })).optional();
  const details = { ...Object.fromEntries(measures), ...(output.sizesByKind && { kinds }) };
  const top = z.array(
    z.object({ [output.column]: z.string(), size: count, ...leader, ...details }),
  );
  const thresholds = z
    .array(z.object({ threshold: z.number(), count, top }))
    .optional()
    .describe('Rising. `count` and `top` above are those of the lowest threshold.');
  return { count, top, thresholds };
}

export const sectionSchemas = Object.fromEntries(
  ANALYSES.map(({ name, title, figures, output }) => {
    const section = z.object({ ...figures(KIT), ...shapeFields(output) });
    return [name, section.optional().describe(`${title}: the figures, as in \`summary.json\`.`)];
  }),
) as unknown as { [Name in AnalysisName]: z.ZodOptional<z.ZodType<SectionOf<Name>>> };
