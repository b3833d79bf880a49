import { expect, test } from '@jest/globals';
import { edgeList, readEdges, save } from './read.ts';

const table = (header, row) =>
  [header, ...Array.from({ length: 60 }, (_, n) => row(n))].filter(Boolean).join('\n');
const near = (n) => (n * 7 + 3) % 23;

test.each([
  ['scores', 'match,chance,id_l,id_r', (n) => `${n}.5,0.${n + 1},${n},${n + 1}`, ['id_l', 'id_r']],
  [
    'a date',
    'created|Person1Id|Person2Id',
    (n) => `2012-01-01|${n}|${near(n)}`,
    ['Person1Id', 'Person2Id'],
  ],
  [
    'a key',
    'hash,block,to_address,from_address',
    (n) => `0x${n}f,${n >> 3},a${near(n)},b${n}`,
    ['from_address', 'to_address'],
  ],
  ['row numbers', '', (n) => `${n},p${n % 23},p${near(n)}`, [2, 3]],
  [
    'row numbers among the ids',
    'id,node1,node2',
    (n) => `${n},${n % 23},${near(n)}`,
    ['node1', 'node2'],
  ],
  ['a relation', '', (n) => `g${n} ${n % 2 ? 'pp' : 'pd'} g${near(n)}`, [1, 3]],
  ['a code and its number', '', (n) => `X${n % 3},${n % 3},A${n % 23},A${near(n)}`, [3, 4]],
  [
    'ratings',
    'user,item,rating,votes',
    (n) => `${n % 9},${100 + near(n)},${n % 5},${n % 4}`,
    ['user', 'item'],
  ],
  ['Unix times', '', (n) => `${1.3e9 + 20 * (n >> 1)} ${n % 23} ${near(n)}`, [2, 3]],
  ['a hub first', '', (n) => `0 ${n + 1} ${near(n)}`, [1, 2]],
  ['a star', '', (n) => `${n + 1} 0 ${near(n)}`, [1, 2]],
  ['ids with a point', '', (n) => `704.${n + 11} 704.${near(n) + 11} x${n}`, [1, 2]],
  [
    'a tree',
    'id,parent_id,size_1,size_2',
    (n) => `${n},${n >> 1},${n % 7},${n % 5}`,
    ['id', 'parent_id'],
  ],
])('the ends are found beside %s', async (_name, header, row, ends) => {
  const { detected, warnings } = await readEdges(save(table(header, row)));
  expect([detected.source, detected.target]).toEqual(ends);
  expect(warnings.join()).not.toContain('guessed');
});

test.each([
  [
    'user,item,from_page,to_page',
    (n) => `u${n % 9},i${near(n)},p${n % 4},p${n % 5}`,
    'user',
    '--source from_page --target to_page',
  ],
  [
    'day,user,item',
    (n) => `2026-01-01,u${n % 9},i${near(n)}`,
    'day',
    '--source user --target item',
  ],
  [
    'order_id,buyer,product',
    (n) => `${n},u${n % 9},i${near(n)}`,
    'order_id',
    '--source buyer --target product',
  ],
])('%s keeps the first two, and names the likelier pair', async (header, row, source, flags) => {
  const { detected, warnings } = await readEdges(save(table(header, row)), { header: true });
  expect([detected.source, warnings]).toEqual([source, [expect.stringContaining(flags)]]);
});

test.each([
  ['team,opponent,home_score,away_score', (n) => `A${n},B${n},${n % 4},${n % 3}`],
  ['query,hit,q_start,q_end', (n) => `q${n},s${near(n)},${n % 23},${near(n)}`],
  ['node,neighbour,x1,x2', (n) => `${n},${900 + near(n)},${n % 23},${near(n)}`],
  ['artist,label,albums,singles', (n) => `A${n},L${near(n)},${n % 7},${n % 5}`],
  ['paper,author,place,authors', (n) => `2104.${101 + (n >> 1)},A${near(n)},${n % 4},${n % 5}`],
  ['client,server,sent,received', (n) => `c${n % 9},s${n % 9},${n % 23},${near(n)}`],
])('the measures of %s do not become its ends', async (header, row) => {
  const { detected } = await readEdges(save(table(header, row)), { header: true });
  expect([detected.source, detected.target]).toEqual(header.split(',').slice(0, 2));
});

test('a few weighted edges whose sources count up keep their ends', async () => {
  expect((await readEdges(save('1 5 5\n2 6 7\n3 7 6\n'))).items).toEqual(edgeList('1>5 2>6 3>7'));
});

test('a pair that replaces both first columns only for its values is called a guess', async () => {
  const row = (n) => `p${n >> 1},${n}.5,w${n % 7},w${n % 5}`;
  const { warnings } = await readEdges(save(table('', row)));
  expect(warnings.join()).toContain('--source 1 --target 2');
});
