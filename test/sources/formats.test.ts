import { describe, expect, test } from '@jest/globals';
import { edgeList, readEdges, readEveryWay, save, saveFolder } from './read.ts';

describe('Matrix Market', () => {
  const banner = '%%MatrixMarket matrix coordinate real symmetric\n% a remark\n';

  test('declares its nodes and direction, and its size line is no edge', async () => {
    const result = await readEdges(
      save(`${banner}5 5 2\n2 1 .5\n3 2 2\n`),
      { weight: 'weight' },
      { count: 3 },
    );
    expect(result).toMatchObject({ symmetric: true, declaredNodes: 5, warnings: [] });
    expect(result.items).toEqual([
      ['2', '1', 0.5],
      ['3', '2', 2],
    ]);
  });

  test.each([
    [`${banner}5 5 3\n2 1 1\n`, /cut short.*promises 3 edges, but it has 1/],
    [`${banner}`, /lacks the size line/],
    [`${banner}5 3 1\n2 1 1\n`, /edges\.bipartite/],
    ['%%MatrixMarket matrix array real general\n1 1\n1\n', /coordinate form/],
  ])('refuses %j', async (content, message) => {
    expect((await readEveryWay(save(content))).refusal).toMatch(message);
  });
});

describe('files that say what they are', () => {
  test.each([
    ['KONECT', true, '% sym unweighted\n% 2 3 3\n1 2\n2 3 1 1700000000\n'],
    ['KONECT', false, '% asym posweighted\n1 2 4\n2 3 5\n'],
    [
      'SNAP',
      true,
      '# Undirected graph: x\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n',
    ],
    ['Gephi', true, 'Id,Source,Target,Type\n0,1,2,Undirected\n1,2,3,Undirected\n'],
    ['Gephi', false, 'Source,Target,Type\n1,2,Directed\n2,3,Directed\n'],
  ])('%s, symmetric: %s', async (style, symmetric, content) => {
    expect(await readEdges(save(content))).toMatchObject({
      items: edgeList('1>2 2>3'),
      symmetric,
      detected: { style },
      warnings: [],
    });
  });

  test('a two-kind KONECT network needs its kinds', async () => {
    const file = save('% bip unweighted\n1 1\n');
    expect((await readEveryWay(file)).refusal).toMatch(/edges\.bipartite/);
    expect((await readEveryWay(file, { bipartite: { source: 'user', target: 'repo' } })).rows).toBe(
      1,
    );
  });

  test('a Gephi table with both types needs a direction', async () => {
    const file = save(`Source,Target,Type\n${'1,2,Undirected\n'.repeat(2000)}2,3,Directed\n`);
    expect((await readEveryWay(file)).refusal).toMatch(/line 2002: .*edges\.directed/);
    expect((await readEveryWay(file, { directed: false })).rows).toBe(2001);
  });

  test('fewer edges than a SNAP comment promises are pointed out', async () => {
    const { warnings } = await readEveryWay(save('# Nodes: 9 Edges: 9\n1\t2\n'));
    expect(warnings).toEqual([expect.stringContaining('may be cut short')]);
  });
});

describe('JSON Lines', () => {
  test('gives ids exactly, in any order of keys', async () => {
    const lines = [
      '\ufeff{"n":{"a":["}",1]},"src":9007199254740993,"dst":"007","w":1.5}',
      '',
      ' { "w" : "2" , "dst" : "caf\\u00e9\\n\\ud83d\\ude00" , "s\\u0072c" : 1e5, "x": NaN } ',
    ];
    const { items, detected } = await readEveryWay(save(lines.join('\r\n')), { weight: 'w' });
    expect(items).toEqual([
      ['9007199254740993', '007', 1.5],
      ['1e5', 'café\n😀', 2],
    ]);
    expect(detected).toMatchObject({ format: 'jsonl', source: 'src', target: 'dst' });
  });

  test('is known by its later lines too', async () => {
    const { refusal } = await readEveryWay(save('// made up\n{"a":1,"b":2}\n'));
    expect(refusal).toContain('line 1: the line is not one whole JSON object');
  });

  test('can have an array on each line', async () => {
    expect((await readEveryWay(save('[1,"a"]\n[2,"b"]\n'))).items).toEqual(edgeList('1>a 2>b'));
  });

  test.each([
    ['{"a":1,"b":null}', 'the target is missing'],
    ['{"b":1}', 'the source is missing'],
    ['{"a":1,"b":[2]}', 'an id is an object or a list'],
    ['{"a":1,"b":2,"a":3}', 'a key occurs twice'],
    ['{"a":1,"b":"\\ud83d"}', 'an escape is invalid'],
    ['{"a":1,"b":"\\u0000"}', 'an escape is invalid'],
    ['{"a":1,"b":2', 'the line is not one whole JSON object'],
    ['{"a":1,"b":2}{"a":1,"b":2}', 'the line is not one whole JSON object'],
    ['{"a":1,"b":x}', 'the line is not one whole JSON object'],
  ])('calls %s a bad row', async (line, reason) => {
    const { refusal } = await readEveryWay(save(`{"a":1,"b":2}\n${line}\n`));
    expect(refusal).toContain(`line 2: ${reason}`);
  });
});

describe('graph formats', () => {
  const lists = 'a b c d\nb c\nc a d\nd\n';
  test.each([
    ['adjlist', lists, 'a>b a>c a>d b>c c>a c>d'],
    ['adjlist', '1: 2 3\n2: 3\n', '1>2 1>3 2>3', { format: 'adjlist' }],
    ['metis', '% a path\n4 2\n3\n\n1 4\n3\n', '1>3 3>4'],
    ['metis', '3 2 11\n9 2 5\n9 1 5 3 7\n9 2 7\n', '1>2>5 2>3>7', { weight: 'weight' }],
    [
      'dimacs',
      'c two roads\np sp 3 2\na 1 2 5\nc in the middle\na 2 3 4\n',
      '1>2>5 2>3>4',
      { weight: 'weight' },
    ],
    ['dimacs', '\ufeffp edge 3 1\ne 1 2\n', '1>2'],
    ['sif', 'a pp b c\nd\nb pd c\n', 'a>b a>c b>c', { format: 'sif' }],
    [
      'networkx',
      "a b {'n': 'x, y', 'weight': 2}\nb c {'weight': 1.5}\n",
      'a>b>2 b>c>1.5',
      { weight: 'weight' },
    ],
    ['networkx', '(0,0) (0,1) {}\n', '(0,0)>(0,1)', { format: 'networkx' }],
    [
      'json',
      '[\n {"from": "a,]",\n  "to": 9007199254740993},\n {"from": "\\"", "to": 2}\n]',
      'a,]>9007199254740993 ">2',
    ],
    [
      'json',
      '{"elements":{"nodes":[{"data":{"id":"a"}}],"edges":[{"data":{"id":"e","source":"a","target":"b"}}]}}',
      'a>b',
    ],
    ['csv', '1::A:B::5\n2::C::3\n', '1>A:B 2>C'],
    ['csv', 'a\t"b\tx\nc\td\tx\ne\tf"\tx\n', 'a>"b c>d e>f"'],
    ['csv', '"a",b\n', '"a">b', { quote: 'none' }],
    [
      'csv',
      '#node1\tnode2\tscore\nA\tB\t1\nB\tC\t2\n',
      'A>B>1 B>C>2',
      { header: true, weight: 'score' },
    ],
    ['csv', ',0,1\n0,11,12\n1,12,13\n', '11>12 12>13'],
    ['csv', Buffer.from('from,to\n\x93\x63,\x83\x7c\n', 'latin1'), '田>ポ', { encoding: 'sjis' }],
  ])('%s: %j', async (format, content, edges, fields = {}) => {
    const { items, detected, refusal } = await readEveryWay(save(content), fields);
    expect(refusal).toBeUndefined();
    expect([detected.format, items.map((edge) => edge.join('>')).join(' ')]).toEqual([
      format,
      edges,
    ]);
  });

  test('ragged rows get the name of a format, not the advice to skip them', async () => {
    const { refusal } = await readEveryWay(save('a x\nb y z\nc w\n'));
    expect(refusal).toMatch(/edges\.format: adjlist/);
    expect(refusal).not.toMatch(/skip/);
  });

  test('a header may be in a file of its own', async () => {
    const folder = saveFolder({
      'a.csv': '1,7,2\n',
      'b.csv': '2,8,3\n',
      'z.csv': ':START_ID,n,:END_ID\n',
    });
    expect(await readEveryWay(folder, { weight: 'n' })).toMatchObject({
      items: [
        ['1', '2', 7],
        ['2', '3', 8],
      ],
      warnings: [],
    });
  });
});

test.each([
  ['PK\x03\x04\x14\0[Content_Types].xml', /a workbook.*Save the sheet as CSV/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /an Excel workbook/],
  ['PK\x03\x04\x14\0edges.csv', /a zip archive.*Unpack it/],
  [`${'edges.csv'.padEnd(257, '\0')}ustar\0${'\0'.repeat(300)}`, /a tar archive/],
  ['// rows\n[{"source":1,"target":2}]', /JSON below a comment/],
  ['BZh91AY&SY', /bzip2/],
  ['<?xml version="1.0"?>\n<!-- x -->\n<graphml xmlns="">\n', /GraphML.*edge table as CSV/],
  ['<?xml version="1.0"?>\n<gexf>\n', /GEXF/],
  ['<!DOCTYPE html>\n<html>', /a web page/],
  ['Creator "x"\r\ngraph\r\n[\r\n', /GML/],
  ['digraph G {\n a -> b\n}\n', /DOT/],
  ['*Vertices 3\n1 "a"\n', /Pajek/],
  ['version https://git-lfs.github.com/spec/v1\nsize 1\n', /git lfs pull/],
  ['{\n "items": [\n  {"source":1,"target":2}\n ]\n}\n', /no list named "links".*jq/],
  ['{"items":[{"source":1,"target":2}]}', /not JSON Lines.*jq/],
  ['[{"source":1,"target":2},{"source":2,', /cut short/],
  ['[{"source":1,"target":2}]\n[{"source":2,"target":3}]', /several JSON documents/],
  ['0 1 1 0\n1 0 0 1\n0 1 0 0\n0 0 1 0\n', /adjacency matrix/],
  [';P;Q\nP;0;2.5\nQ;1.5;0\n', /adjacency matrix/],
  [',U1,U2,U3\ns1,1,1,0\ns2,0,0,1\n', /adjacency matrix/],
  ['0 1 2 3 4\n1 2 3 4 0\n', /an edge in each column/],
  ['p sp 3 2\na 1 2 5\n', /promises 2 edges, but it has 1/],
  ['from,to\n\x93\x63\x92\x86,\x8e\x52\x93\x63\n', /valid as shift_jis/],
  [':START_ID(User),:END_ID(Film)\n1,1\n', /two id spaces.*edges\.bipartite/],
  ['\xff\xfe\0\x001\0\0\0', /UTF-32/],
  ['\xff\xfe1\0 \x002\0\n', /cut short or damaged/],
  ['\x02\x03\x04\x05 \x90'.repeat(20), /is binary/],
])('%j is refused by name', async (content, message) => {
  expect((await readEveryWay(save(Buffer.from(content, 'latin1')))).refusal).toMatch(message);
});

describe('files that only resemble another format', () => {
  const calls = (between, odd) =>
    Array.from({ length: 20 }, (_, n) => `a::f${n}${between}b::g${n % 5 ? '' : odd}\n`).join('');
  const withNaN = '{"source":1,"target":2,"w":NaN,"links":[{"a":1}]}\n';

  test.each([
    [calls(' ', ' 3'), { source: 1, target: 2 }, 'a::f0>b::g'],
    [calls(',', ',3'), { source: 1, target: 2 }, 'a::f0>b::g'],
    ['# Protein pairs\nP1 P2\nP53 P21\nP21 P53\n', { header: true }, 'P53>P21'],
    ['# pandas export, no names\n0,1\n5,6\n6,7\n', { header: true }, '5>6'],
    ['# u v\n5 6\n6 7\n', { header: true }, '5>6'],
    [withNaN + withNaN, {}, '1>2'],
    ['{"user":{"id":1},"userId":"a","item":"b"}\n', { source: 'user_id', target: 'item' }, 'a>b'],
  ])('%j starts with the right edge', async (content, fields, edge) => {
    expect((await readEdges(save(content), fields)).items[0]).toEqual(edge.split('>'));
  });

  test.each(['[[0,1,1],[1,0,0],[1,0,0]]', '[[0,1,1,2,3,4],[1,0,2,1,4,3]]'])(
    'the JSON %s is refused as a matrix',
    async (content) => {
      await expect(readEdges(save(content))).rejects.toThrow(/looks like an? .*matrix/);
    },
  );
});
