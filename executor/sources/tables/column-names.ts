/** Words for the two ends of an edge. Any on the left goes with any on the right of its pair. */
const END_WORDS = [
  ['source src origin', 'target tgt trg dst dest destination'],
  ['from', 'to'],
  ['follower', 'followee followed following'],
  ['citing', 'cited'],
  ['sender', 'receiver recipient'],
  ['head', 'tail'],
  ['subject', 'object'],
  // Alone, these two are more often times.
  ['startid startnode', 'endid endnode'],
];
const ID_WORDS = 'id nodeid node vertexid vertex key userid';
/** Words that name a column far more often than a node. */
const COLUMN_WORDS = new Set(
  `${END_WORDS.flat().join(' ')} ${ID_WORDS} account actor address airport article author
  bottom caller callee category character child city code column col company count country customer
  date dependency dependent developer director document domain email employee entity film first
  friend gene group item kind label left link login manager member module movie name neighbor
  neighbour owner package page paper parent person player product project protein rating repo
  repository right row score second station tag team term time timestamp title top type url user
  username value weight winner loser word answerer asker questioner follows buyer seller start end`.split(
    /\s+/,
  ),
);
/** Neo4j's `:START_ID(Person)`, perhaps after a name of the column's own. */
const ID_SPACE = /^\w*(:(?:START|END)_ID)(?:\((.+)\))?$/;
/** Words that tell the ends apart in names that are otherwise alike, as in `from_address`. */
const DIRECTIONS = [
  ...END_WORDS,
  ['start begin pickup departure dep', 'end stop finish dropoff arrival arr'],
  ['orig', 'dest resp'],
  ['home', 'away'],
  ['prev previous', 'curr current next'],
  ['parent', 'child'],
  ['caller', 'callee'],
  ['winner', 'loser'],
  ['l left', 'r right'],
  ['u', 'v'],
];
/** These also number columns that are no ends, as in `address1` and `address2`. */
const ORDINALS = [
  ['1', '2'],
  ['0', '1'],
  ['a', 'b'],
  ['i', 'j'],
  ['first', 'second'],
];
const FILLERS = /^(?:id|ids|node|vertex|user|name|key|[a-z]|\d+)$/;

/** `Follower ID`, `follower_id` and `followerId` are one name. */
export function normalName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '') || name;
}

function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase();
  return spaced.match(/\p{L}+|\d+/gu) ?? [];
}

/** The leftmost two columns that are named like the ends of an edge, also as in `from_node_id`. */
export function findEnds(names: string[]): [number, number] | undefined {
  const normal = names.map((name) => normalName(name.replace(ID_SPACE, '$1')));
  const cores = normal.map((name) =>
    name.replace(/^(?:id|node|user)(?=.)|(?<=.)(?:node|vertex|user)?(?:id|name)?$/g, ''),
  );
  const find = (list: string): number => {
    const words = list.split(' ');
    const exact = normal.findIndex((name) => words.includes(name));
    return exact >= 0 ? exact : cores.findIndex((core) => words.includes(core));
  };
  return END_WORDS.map(([sources, targets]): [number, number] => [find(sources), find(targets)])
    .filter((ends) => !ends.includes(-1))
    .sort((a, b) => Math.max(...a) - Math.max(...b))
    .at(0);
}

/** How two names that differ in one word say that the first is a source and the second its target. */
export function pairing(source: string, target: string): 'direction' | 'ordinal' | undefined {
  const [left, right] = [source, target].map((name) =>
    wordsOf(name.replace(/^(src|dst)(?=[a-z])/, '$1 ')),
  );
  const differing = [...left.keys()].filter((at) => left[at] !== right[at]);
  if (left.length !== right.length || differing.length !== 1) return undefined;
  const [at] = differing;
  const fits = ([first, second]: string[]): boolean =>
    first.split(' ').includes(left[at]) && second.split(' ').includes(right[at]);
  if (DIRECTIONS.some(fits)) return 'direction';
  return ORDINALS.some(fits) ? 'ordinal' : undefined;
}

export function idSpaceOf(name = ''): string | undefined {
  return ID_SPACE.exec(name)?.[2];
}

/** Whether a name says what kind of edge a row is. */
export function isRelationName(name = ''): boolean {
  return /^(?:type|kind|label|rel|relation|relationship|interaction|predicate|action|verb|event)$/.test(
    wordsOf(name).at(-1) ?? '',
  );
}

export function findId(names: string[]): number | undefined {
  const normal = names.map(normalName);
  return ID_WORDS.split(' ')
    .map((word) => normal.indexOf(word))
    .find((position) => position >= 0);
}

/** Whether a text reads like `user`, `Repo Name`, `paper_id` or `node2`. */
export function isColumnWord(text: string): boolean {
  const words = wordsOf(text);
  const known = (word: string): boolean =>
    COLUMN_WORDS.has(word) || COLUMN_WORDS.has(word.replace(/(?:s|id|name)$/, ''));
  if (words.length > 1 && words.at(-1) === 'id') return true;
  return words.some(known) && words.every((word) => known(word) || FILLERS.test(word));
}
