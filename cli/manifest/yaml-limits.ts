// A few lines of YAML can stand for gigabytes, or overflow the parser's stack.
import {
  CST,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  Lexer,
  Parser,
  type Document,
  type YAMLMap,
} from 'yaml';
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';

export type Fault = (offset: number | undefined, message: string) => InputError;

/** Runs only the parser's first pass, which keeps its own stack, and stops at the first excess. */
export function checkTokens(text: string, file: string): void {
  let line = 1;
  let tokens = 0;
  const parser = new Parser(() => line++);
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    if (token.trim() !== '' && token !== CST.SCALAR && ++tokens > LIMITS.manifestTokens) {
      throw new InputError(
        `${file}:${line}: more than ${LIMITS.manifestTokens} keys, values and punctuation marks; split the file`,
      );
    }
    // The stack also holds the document and a scalar.
    if (parser.stack.length > LIMITS.manifestDepth + 2) {
      throw new InputError(`${file}:${line}: nested more than ${LIMITS.manifestDepth} levels deep`);
    }
  }
}

/** Refuses repeated keys, and aliases that are too many once those inside aliases are counted. */
export function checkStructure(document: Document, fault: Fault): void {
  const aliasesUnder = new Map<string, number | 'unfinished'>();
  let aliases = 0;

  function walk(node: unknown): void {
    if (isPair(node)) return [node.key, node.value].forEach(walk);
    if (isAlias(node)) return follow(node.source, node.range?.[0]);
    if (!isNode(node)) return;
    const before = aliases;
    if (node.anchor) aliasesUnder.set(node.anchor, 'unfinished');
    if (isMap(node)) checkKeys(node, fault);
    if (isCollection(node)) node.items.forEach(walk);
    if (node.anchor) aliasesUnder.set(node.anchor, aliases - before);
  }

  function follow(anchor: string, offset: number | undefined): void {
    const inner = aliasesUnder.get(anchor);
    if (inner === 'unfinished') throw fault(offset, `*${anchor} contains itself`);
    if (inner === undefined) {
      throw fault(offset, `*${anchor} names no anchor; if it is a glob, put it in quotes`);
    }
    aliases += 1 + inner;
    if (aliases > LIMITS.manifestAliases) {
      const limit = `a document may use aliases at most ${LIMITS.manifestAliases} times`;
      throw fault(offset, `${limit}, counting those inside aliases; write the values out`);
    }
  }

  walk(document.contents);
}

function checkKeys({ items }: YAMLMap, fault: Fault): void {
  const seen = new Set<unknown>();
  for (const { key } of items) {
    if (!isScalar(key)) continue;
    if (seen.has(key.value)) throw fault(key.range?.[0], `${key.source} is given twice`);
    seen.add(key.value);
  }
}
