// Reads YAML as kubectl does, and remembers where each field stands.
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseAllDocuments,
  type Document,
  type ScalarTag,
  type YAMLError,
} from 'yaml';
import { InputError } from '../../api/errors.ts';
import type { FieldPath } from './fields.ts';
import { checkTokens, checkStructure, type Fault } from './yaml-limits.ts';

export interface YamlDocument {
  value: unknown;
  /** The line of the field or, if it is absent, of the nearest field around it. */
  lineOf(path: FieldPath): number;
  /** A scalar as it was typed, before it became a number or a boolean. */
  sourceOf(path: FieldPath): string | undefined;
}

function plainScalar(type: string, test: RegExp, resolve: ScalarTag['resolve']): ScalarTag {
  return { tag: `tag:yaml.org,2002:${type}`, default: true, test, resolve };
}

// What kubectl keeps of YAML 1.1. The whole of 1.1 would also make dates of `2024-01-01`.
const KUBECTL_SCALARS = [
  plainScalar('bool', /^(?:y|Y|yes|Yes|YES|on|On|ON)$/, () => true),
  plainScalar('bool', /^(?:n|N|no|No|NO|off|Off|OFF)$/, () => false),
  plainScalar('int', /^[-+]?0[0-7]+$/, (text) => parseInt(text, 8)),
  plainScalar('int', /^[-+]?[1-9]\d*(?:_\d+)+$/, (text) => Number(text.replaceAll('_', ''))),
];

const REMEDIES: Partial<Record<YAMLError['code'], string>> = {
  BAD_DQ_ESCAPE: 'write a path with forward slashes, or in single quotes',
  TAB_AS_INDENT: 'indent with spaces',
  BLOCK_AS_IMPLICIT_KEY: 'check the indentation, and quote a value that holds ": "',
};

/** What comes along when a manifest is copied from a page, and looks like other faults. */
const PASTED: [RegExp, string][] = [
  [/^\s*```/, 'remove the ``` lines'],
  [/\u00a0/, 'this line has a no-break space; type a plain one'],
  [/^\s*\/\//, 'a comment starts with #'],
];

/** The documents that are not empty. */
export function parseYamlDocuments(text: string, file: string): YamlDocument[] {
  checkTokens(text, file);
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const fault = (offset: number | undefined, message: string): InputError =>
    new InputError(`${file}:${lineAt(offset)}: ${message}`);

  const documents = parseAllDocuments(text, {
    lineCounter,
    merge: true,
    customTags: (tags) => [...KUBECTL_SCALARS, ...tags],
    prettyErrors: false,
    logLevel: 'error',
    // The library compares every pair of keys; `checkStructure` uses a set.
    uniqueKeys: false,
  });
  return documents
    .map((document) => {
      const [error] = document.errors;
      if (error !== undefined) {
        throw fault(error.pos[0], explain(error, text.split('\n')[lineAt(error.pos[0]) - 1]));
      }
      checkStructure(document, fault);
      return {
        value: toValue(document, fault),
        lineOf: (path: FieldPath) => lineAt(find(document, path).offset),
        sourceOf(path: FieldPath) {
          const { node } = find(document, path);
          return isScalar(node) ? node.source : undefined;
        },
      };
    })
    .filter(({ value }) => value !== null);
}

function explain({ code, message }: YAMLError, line = ''): string {
  const remedy = PASTED.find(([pattern]) => pattern.test(line))?.[1] ?? REMEDIES[code];
  return remedy === undefined ? message : `${message}; ${remedy}`;
}

function toValue(document: Document, fault: Fault): unknown {
  try {
    return document.toJS({ maxAliasCount: -1 });
  } catch (error) {
    throw fault(document.contents?.range?.[0], (error as Error).message);
  }
}

function find(document: Document, path: FieldPath): { node?: unknown; offset?: number } {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0];
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step)
      : undefined;
    const marker = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(marker)) return { offset };
    offset = marker.range?.[0];
    node = pair === undefined ? marker : pair.value;
    if (isAlias(node)) node = node.resolve(document);
  }
  return { node, offset };
}
