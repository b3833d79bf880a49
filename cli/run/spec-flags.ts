import { InvalidArgumentError, type Command } from 'commander';
import { ANALYSES } from '../../api/analyses/catalogue.ts';

/** A flag that stands for one field of a GraphJob's spec. The schema checks its value. */
export interface SpecFlag {
  usage: string;
  field: string;
  help: string;
  /** From the text given, or from the switch's state, to the field's value. */
  parse?(text: string): unknown;
  /** Each use adds an item to a list. */
  repeats?: boolean;
}

const number = (text: string): unknown => (Number.isNaN(+text) || !text.trim() ? text : +text);
const column = (text: string): unknown => (/^\d+$/.test(text) ? Number(text) : text);

const list = (text: string): unknown => text.split(',').map((item) => item.trim());

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
]);

function kinds(text: string): unknown {
  const [source, ...target] = text.split(',').map((kind) => kind.trim());
  return target.length === 1 ? { source, target: target[0] } : text;
}

const flag = (usage: string, field: string, help: string, parse?: SpecFlag['parse']): SpecFlag => ({
  usage,
  field,
  help,
  parse,
});

/** By heading in the help. */
export const SPEC_FLAGS: Record<string, SpecFlag[]> = {
  Edges: [
    flag(
      '--source <column>',
      'edges.source',
      'column name, dotted path or position from 1',
      column,
    ),
    flag('--target <column>', 'edges.target', 'likewise', column),
    flag('--weight <column>', 'edges.weight', 'likewise (default: unweighted)', column),
    flag('--min-weight <number>', 'edges.minWeight', 'drop lighter edges', number),
    flag('--undirected', 'edges.directed', 'read "a b" and "b a" as one edge', () => false),
    flag('--directed', 'edges.directed', 'keep directions, whatever the file declares'),
    flag('--bipartite <kind,kind>', 'edges.bipartite', 'two kinds of node: user,repo', kinds),
    flag(
      '--duplicates <rule>',
      'edges.duplicates',
      'merge (default), count as weight, or keep the min or max weight',
    ),
    flag('--where <condition>', 'edges.where', 'read only such rows, in DuckDB SQL: "score > 700"'),
    {
      ...flag('--null <text>', 'edges.nullValues', 'an id spelt so is missing; repeatable'),
      repeats: true,
    },
    flag('--normalize-ids <rules>', 'edges.normalizeIds', 'any of case,unicode,number', list),
    flag('--on-bad-row <rule>', 'edges.onBadRow', 'fail (default) or skip'),
  ],
  'Edge file (detected unless given)': [
    flag(
      '--input-format <format>',
      'edges.format',
      'csv, parquet, jsonl, json, mtx, adjlist, metis, dimacs, sif or networkx',
    ),
    flag(
      '--delimiter <character>',
      'edges.delimiter',
      'one character, ::, tab or space',
      (text) => DELIMITER_NAMES.get(text) ?? text,
    ),
    flag('--header', 'edges.header', 'the first row names the columns'),
    flag('--no-header', 'edges.header', 'the first row is an edge'),
    flag('--encoding <name>', 'edges.encoding', 'such as utf-8, windows-1252 or shift_jis'),
    flag('--quote <rule>', 'edges.quote', 'double, or none if quotes are ordinary characters'),
  ],
  Nodes: [
    flag('--nodes <uri>', 'nodes.uri', 'a table of nodes'),
    flag('--node-id <column>', 'nodes.id', 'its column of ids', column),
    flag('--label <column>', 'nodes.label', 'its column of display names', column),
  ],
  Analyses: [
    flag(
      '--analyses <names>',
      'analyses',
      `any of ${ANALYSES.map(({ name }) => name).join(', ')} (default: pageRank,components,degree)`,
    ),
    flag(
      '--iterations <count>',
      'analyses.pageRank.iterations',
      'exactly this many PageRank rounds',
      number,
    ),
    flag(
      '--damping <number>',
      'analyses.pageRank.damping',
      'PageRank damping (default: 0.85)',
      number,
    ),
  ],
  Output: [
    flag('--previous <uri>', 'previous.uri', 'an earlier result to compare with'),
    flag('-o, --output <uri>', 'output.uri', 'folder for the results (default: out/NAME)'),
    flag('--overwrite', 'output.overwrite', 'replace an earlier result there'),
    flag('--format <format>', 'output.format', 'csv (default), parquet or jsonl'),
    flag('--top <count>', 'output.top', 'rows shown of each ranking (default: 10)', number),
    flag('--limit <count>', 'output.limit', 'rows written of each ranking (default: all)', number),
    flag(
      '--node-table',
      'output.nodeTable',
      'also write one table with every measure of each node',
    ),
    flag('--report', 'output.report', 'write report.html (default)'),
    flag('--no-report', 'output.report', 'skip it'),
  ],
  Running: [
    flag('--executors <count>', 'executors.count', 'processes (default: one per core)', number),
  ],
};

/** The fields that flags have set, by their dotted paths. */
export type Overrides = Map<string, { flag: string; value: unknown }>;

export const flagName = ({ usage }: SpecFlag): string => /--[a-z-]+/.exec(usage)?.[0] ?? usage;

/** The map fills as the command line is parsed. */
export function addSpecFlags(command: Command): Overrides {
  const overrides: Overrides = new Map();
  for (const [heading, flags] of Object.entries(SPEC_FLAGS)) {
    command.optionsGroup(`${heading}:`);
    for (const flag of flags) {
      const name = flagName(flag);
      command.option(flag.usage, flag.help).on(`option:${name.slice(2)}`, (text?: string) => {
        const value = flag.parse?.(text ?? '') ?? text ?? !name.startsWith('--no-');
        const earlier = [overrides.get(flag.field)?.value ?? []].flat();
        overrides.set(flag.field, {
          flag: name,
          value: flag.repeats ? [...earlier, value] : value,
        });
      });
    }
  }
  command
    .optionsGroup('Any other field:')
    .option('--set <field=value>', 'as in analyses.recommendations.topK=3; repeatable', (text) => {
      const [, field, value] = /^(\w+(?:\.\w+)*)=(.*)$/s.exec(text) ?? [];
      if (field === undefined) throw new InvalidArgumentError('Write it as output.top=20.');
      overrides.set(field, { flag: `--set ${field}`, value: jsonOrText(value) });
    });
  return overrides;
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
