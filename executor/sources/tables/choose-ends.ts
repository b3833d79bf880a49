// Chooses the ends of an edge among columns that have no well-known names. The first two stay
// unless the values speak against them.
import { excerpt, quoted } from '../wording.ts';
import { isRelationName, pairing } from './column-names.ts';
import { areCopies, areSynonyms, overlap, profileOf, type Profile } from './column-profile.ts';

const MAX_COLUMNS = 64;
const NAMES_IDS = /id(?![a-z])|node|vertex|^[uv]$/i;
/** Fewer rows may count up by chance, as in a list of weighted edges written by hand. */
const TELLING_ROWS = 20;

interface Table {
  name: string;
  names?: string[];
  width: number;
  margin?: number;
  rows?(): string[][];
}

type Pair = [source: Profile, target: Profile];

interface Verdict {
  pair: Pair;
  other?: Pair;
  /** There is no need to warn. */
  settled?: boolean;
}

interface Candidate {
  pair: Pair;
  named: ReturnType<typeof pairing>;
  /** How much the two have in common, from 0 to 1. */
  shared: number;
}

export function chooseEnds(
  table: Table,
  weight: number,
  twoKinds: boolean,
): { ends?: number[]; doubt?: string } {
  const { names, width, margin = 0 } = table;
  const positions = [
    ...Array(Math.min(Math.max(width, names?.length ?? 0), MAX_COLUMNS)).keys(),
  ].filter((at) => at >= margin && at !== weight);
  const rows = positions.length > 2 ? table.rows?.() : undefined;
  if (!rows?.length) return {};
  const columns = positions.map((at) => profileOf(rows, at, names?.[at]));
  const first: Pair = [columns[0], columns[1]];
  const { pair, other, settled } = judge(first, columns, twoKinds);
  const ends = pair.map(({ position }) => position);
  return settled ? { ends } : { ends, doubt: doubtOf(table.name, pair, other, pair === first) };
}

function judge(first: Pair, columns: Profile[], twoKinds: boolean): Verdict {
  const flaw = flawOf(first, columns[2], twoKinds);
  if (!flaw && (twoKinds || namedAs(first))) return { pair: first, settled: true };
  const best = bestPair(columns, first);
  if (!flaw) return best ? compare(first, best) : besideRowNumbers(columns);
  if (!best) return withoutEvidence(first, flaw, columns);
  const keepsOne = best.pair.some((column) => first.includes(column));
  if (!keepsOne && best.named !== 'direction' && mayBeMeasures(best.pair))
    return withoutEvidence(first, flaw, columns);
  const [, second] = first;
  const isSure =
    flaw === 'relation' || flaw === 'constants'
      ? second.values.size <= 2 || isRelationName(second.name)
      : keepsOne || flaw === 'synonyms';
  return { pair: best.pair, other: first, settled: isSure || best.named !== undefined };
}

/** Scores, counts and coordinates come in pairs too, and share values by chance. */
function mayBeMeasures(pair: Pair): boolean {
  return pair.every(({ numeric, name = '' }) => numeric && !NAMES_IDS.test(name));
}

/** Row numbers before two columns of ids that have nothing in common, as users and products. */
function besideRowNumbers([a, b, c]: Profile[]): Verdict {
  const areIds = [b, c].every(
    ({ unfit, unique, numeric, name = '' }) => !unfit && !unique && (!numeric || /id$/i.test(name)),
  );
  const suspect =
    a.counts && a.cells.length > TELLING_ROWS && areIds && overlap(a, b).ofSmaller === 0;
  return { pair: [a, b], other: [b, c], settled: !suspect };
}

/** Weighs first two columns that have no flaw against the best other pair. */
function compare(first: Pair, best: Candidate): Verdict {
  const [a, b] = first;
  const { pair, named, shared } = best;
  const common = overlap(a, b).ofSmaller >= 0.2;
  if (named && outranks(best, first, common)) return { pair, settled: true };
  if (common) return { pair: first, settled: true };
  const afterRowNumbers = a.counts && pair[0] === b;
  if (afterRowNumbers && shared >= 0.5) {
    const isSure = a.cells.length > TELLING_ROWS || !mayBeMeasures(pair);
    return isSure ? { pair, settled: true } : { pair: first, other: pair };
  }
  // Columns of small numbers have values in common by chance, as ratings and counts do.
  const telling =
    named === 'direction' || !pair[0].numeric || pair.every(({ values }) => values.size > 20);
  const sameKind = a.numeric && b.numeric && !named && !afterRowNumbers;
  return { pair: first, other: pair, settled: !telling || sameKind };
}

function namedAs([a, b]: Pair): Candidate['named'] {
  return pairing(a.name ?? '', b.name ?? '');
}

type Flaw = NonNullable<Profile['unfit']> | 'relation' | 'constants' | 'synonyms';

/** What speaks against the first two columns. */
function flawOf([a, b]: Pair, third: Profile, twoKinds: boolean): Flaw | undefined {
  const apart = overlap(a, b).ofSmaller === 0;
  // Two columns of one odd kind, such as the ids 0704.0001 and 0704.0002, vouch for each other.
  const vouched = a.unfit === b.unfit && a.unfit !== 'dates' && (!apart || namedAs([a, b]));
  if (!vouched && (a.unfit ?? b.unfit)) return a.unfit ?? b.unfit;
  if (!apart || a.cells.length < 2) return undefined;
  return twoKinds && b.values.size > 1 ? undefined : flawApart(a, b, third);
}

/** The same for two columns that have no value in common. */
function flawApart(a: Profile, b: Profile, third: Profile): Flaw | undefined {
  if (isRelation(a, b, third)) return 'relation';
  if (a.cells.length >= 100 && a.values.size + b.values.size <= 6) return 'constants';
  return a.values.size > 1 && areSynonyms(a, b) ? 'synonyms' : undefined;
}

/** Whether the middle column says what kind of edge joins the other two, or what kind a record is. */
function isRelation(before: Profile, middle: Profile, after: Profile): boolean {
  const joins = overlap(before, after).ofSmaller > 0;
  if (isRelationName(middle.name)) return joins || before.unique;
  const { cells, values, numeric, name } = middle;
  const few = values.size <= Math.max(Math.min(2, cells.length / 2), cells.length / 4);
  return joins && few && !numeric && (name === undefined || values.size === 1);
}

/** Whether a pair of names beats first two columns that have no flaw. */
function outranks({ pair, named, shared }: Candidate, [a, b]: Pair, common: boolean): boolean {
  if (pair.includes(b) && (a.unique || !common))
    return named === 'direction' || shared > 0 || a.unique;
  if (common || mayBeMeasures(pair)) return false;
  // A key and one more column of a record, as a transaction's hash and its block.
  return (
    a.unique &&
    (named === 'direction'
      ? shared > 0 || a.cells.length > TELLING_ROWS
      : shared >= 0.5 && a.counts)
  );
}

/** The two columns that are most like the ends of edges, if any are named or filled like them. */
function bestPair(columns: Profile[], first: Pair): Candidate | undefined {
  const fit = columns.filter(({ unfit }) => !unfit);
  const candidates = fit.flatMap((a, at) =>
    fit.slice(at + 1).flatMap((b): Candidate[] => {
      const pair: Pair = namedAs([b, a]) ? [b, a] : [a, b];
      const [named, { ofLarger, ofSmaller }] = [namedAs(pair), overlap(a, b)];
      if ((a === first[0] && b === first[1]) || (!named && areCopies(a, b))) return [];
      const aroundRelation =
        a === first[0] &&
        b === columns[2] &&
        ofSmaller > 0 &&
        !first[1].numeric &&
        a.numeric === b.numeric;
      return named || ofLarger >= 0.3 || (aroundRelation && (!a.numeric || ofLarger >= 0.02))
        ? [{ pair, named, shared: ofLarger }]
        : [];
    }),
  );
  const score = ({ pair, named, shared }: Candidate): number => {
    const isId = pair.every(({ name = '' }) => /id(?![a-z])/i.test(name));
    const varied = Math.log2(Math.min(...pair.map(({ values }) => values.size)));
    return (
      (named ? { direction: 8, ordinal: 4 }[named] + Number(isId) : 0) +
      (shared > 0 ? 2 : 0) +
      Math.round(varied / 3) / 4
    );
  };
  return candidates.sort((x, y) => score(y) - score(x))[0];
}

/** No two columns look alike, so those that could be ids at all are the likelier. */
function withoutEvidence(first: Pair, flaw: Flaw, columns: Profile[]): Verdict {
  if (flaw === 'synonyms') return { pair: first, settled: true };
  const isId = (column: Profile): boolean =>
    !column.unfit &&
    !(flaw === 'constants' && column.values.size <= 6) &&
    !(
      flaw === 'relation' &&
      ((column === first[0] && column.unique) || areCopies(column, first[1]))
    );
  const [a, ...rest] = columns.filter(isId);
  const record = ({ name }: Profile): string | undefined => /^(.*)\./.exec(name ?? '')?.[1];
  const b = rest.find(
    (column) => !areCopies(a, column) && (!record(a) || record(a) !== record(column)),
  );
  return { pair: first, other: b && [a, b] };
}

function doubtOf(table: string, pair: Pair, other: Pair | undefined, stayed: boolean): string {
  const inWords = (ends: Pair): string =>
    ends
      .map(({ name, position }) => (name ? quoted(name) : `column ${position + 1}`))
      .join(' and ');
  const flag = ({ name, position }: Profile): string =>
    name && /^[\p{L}_][\p{L}\d_.]*$/u.test(name) ? excerpt(name) : String(position + 1);
  const flags = other
    ? `--source ${flag(other[0])} --target ${flag(other[1])}`
    : '--source and --target';
  const alternative = other
    ? `${inWords(other)} ${stayed ? 'look likelier' : 'could be meant'}`
    : 'their values do not look like ids';
  return `${table}: guessed that ${inWords(pair)} are the ends of an edge, but ${alternative}. Choose with edges.source and edges.target (${flags}).`;
}
