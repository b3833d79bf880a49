// Each input is refused or warned of. Each remedy that the message offers is then tried by itself.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from '@jest/globals';
import { tempFolder } from '../support/temp-folder.ts';
import { listInto, readEdges, readNodes, save, saveFolder, testMachine, visible } from './read.ts';

async function parquet(query, options = '') {
  const file = join(tempFolder(), 'made.parquet');
  const database = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await database.connect();
  await connection.run(`COPY (${query}) TO '${file}' ${options}`);
  connection.closeSync();
  database.closeSync();
  return readFileSync(file);
}

const latin1 = (text) => Buffer.from(text, 'latin1');
const AB = 'source,target\na,b\n';
/** Longer than the sample that the encoding is told from. */
const LONG = AB + `a,${'b'.repeat(1000)}\n`.repeat(1100);
const PAIR = await parquet(`SELECT 'a' AS source, 'b' AS target`);
const WIDE = readFileSync(new URL('../fixtures/parquet-types/wide.parquet', import.meta.url));
const MARKET = '%%MatrixMarket matrix coordinate pattern general\n';
const KINDS = { bipartite: { source: 'user', target: 'film' } };
const DAYS = Array.from({ length: 20 }, (_, at) => at + 10);
const ENDS = { source: 1, target: 2 };
/** Just past the size from which the ratio of unpacking is limited. */
const PADDED = Buffer.from(`source,target,note\n${`a,b,${'x'.repeat(2 ** 16)}\n`.repeat(1030)}`);
const ONE_KIND = [['Name only files of one kind', { glob: 'a*' }, 'a>b']];

/** `a` and `b` are files in one folder, and the rest are fields. It gives complaints and rows. */
async function read({ a, b, files = { a, ...(b && { b }) }, glob = '', nodes, ...fields }) {
  const uri = join(saveFolder(files), glob);
  const result = await visible((nodes ? readNodes : readEdges)(uri, fields));
  const rows = result.items?.map((item) => (nodes ? item.id : item.join('>'))).join(' ');
  return { complaint: result.refusal ?? result.warnings.join(), rows };
}

/** A fault, and for each remedy its words, the change that follows them, and what is then read. */
const CASES = [
  [
    { a: WIDE, source: 'key', target: 'decimal76' },
    [
      [
        'Write the ids as text',
        { a: await parquet(`SELECT 'a' AS key, repeat('9', 76) AS decimal76`) },
        `a>${'9'.repeat(76)}`,
      ],
    ],
  ],
  [
    {
      a: await parquet(`SELECT 'a' AS s, { id: 'b' } AS t, ['b', 'c'] AS l`),
      source: 's',
      target: 't',
    },
    [
      ['its dotted path', { target: 't.id' }, 'a>b'],
      ['a row of its own', { a: await parquet(`SELECT 'a' s, unnest(['b', 'c']) t`) }, 'a>b a>c'],
    ],
  ],
  [{ a: PAIR, b: await parquet('SELECT 1 AS x, 2 AS y') }, ONE_KIND],
  [{ a: PAIR, b: AB }, ONE_KIND],
  [{ a: AB, b: '{"source":1,"target":2}\n' }, ONE_KIND],
  [
    { files: { 'a=1/e.csv': AB, 'b/e.csv': AB }, where: 'a = 1' },
    [['Name only files of one kind', { glob: 'a*/*' }, 'a>b']],
  ],
  [
    { a: `${MARKET}2 2 1\n1 2\n`, b: `${MARKET}2 2 1\n2 1\n` },
    [['Name it alone', { glob: 'a' }, '1>2']],
  ],
  [{ a: `${MARKET}1 2\n2 3\n` }, [['set edges.format: csv', { format: 'csv' }, '1>2 2>3']]],
  [{ a: `${MARKET}2 2 2\n1 2\n` }, [['correct that line', { a: `${MARKET}2 2 1\n1 2\n` }, '1>2']]],
  [
    { a: `${MARKET}9000000000 9000000000 1\n1 2\n` },
    [['Correct its size line', { a: `${MARKET}2 2 1\n1 2\n` }, '1>2']],
  ],
  [{ a: gzipSync(gzipSync(AB)) }, [['Unpack it once', { a: gzipSync(AB) }, 'a>b']]],
  [{ a: gzipSync(AB).subarray(0, -9) }, [['write it again', { a: gzipSync(AB) }, 'a>b']]],
  [{ a: gzipSync(PADDED) }, [['unpack it first', { a: PADDED }, 'a>b '.repeat(1030).trim()]]],
  [{ a: `PK\x03\x04${'\0'.repeat(26)}${AB}` }, [['Unpack it;', { a: AB }, 'a>b']]],
  [
    {
      a: await parquet(`SELECT unnest(['\\xFF'::BLOB, encode('\\xFF')]) AS source, 'b' AS target`),
    },
    [
      [
        'Write the ids as text',
        { a: await parquet(`SELECT unnest(['FF', '5C784646']) AS source, 'b' AS target`) },
        'FF>b 5C784646>b',
      ],
    ],
  ],
  [{ a: gzipSync(PAIR) }, [['must not be compressed as a whole', { a: PAIR }, 'a>b']]],
  [
    { a: '<graphml>' },
    [['Export its edge table', { a: 'Source,Target,Type,Id\na,b,Directed,0\n' }, 'a>b']],
  ],
  [
    { a: '```json\n[{"source":1,"target":2}]\n```\n' },
    [['Remove the lines around it', { a: '[{"source":1,"target":2}]\n' }, '1>2']],
  ],
  [{ a: latin1('\xff\xfe\0\x001\0\0\0') }, [['Save it as UTF-8', { a: AB }, 'a>b']]],
  [
    { a: latin1('from,to\n\x93\x63\x92\x86,\x8e\x52\x93\x63\n') },
    [['valid as shift_jis', { encoding: 'shift_jis' }, '田中>山田']],
  ],
  [
    { a: latin1('from,to\ncaf\xe9,b\n') },
    [
      ['save it as UTF-8', { a: 'from,to\ncafé,b\n' }, 'café>b'],
      ['edges.encoding: windows-1252', { encoding: 'windows-1252' }, 'café>b'],
    ],
  ],
  [
    { a: latin1(`${LONG}caf\xc3\xa9,b\ncaf\xe9,c\n`), where: "source <> 'a'" },
    [
      ['Save all of the input as UTF-8', { a: `${LONG}café,b\ncafé,c\n` }, 'café>b café>c'],
      ['with edges.encoding', { encoding: 'windows-1252' }, 'cafÃ©>b café>c'],
    ],
  ],
  [
    { a: '[1,2]\n[2,3]\n', format: 'json' },
    [['set edges.format: jsonl', { format: 'jsonl' }, '1>2 2>3']],
  ],
  [
    { a: '[\n{"source":1,\n"target":2}\n]\n', format: 'jsonl' },
    [['set edges.format: json', { format: 'json' }, '1>2']],
  ],
  [
    { a: '{"items":[{"source":1,"target":2}]}' },
    [['take out its list of rows', { a: '{"source":1,"target":2}\n' }, '1>2']],
  ],
  [
    { a: '0 1 1\n1 0 0\n1 0 0\n' },
    [
      ['Write a row for each edge', { a: '0 1 {}\n0 2 {}\n' }, '0>1 0>2'],
      ['name its ends', ENDS, '0>1 1>0 1>0'],
    ],
  ],
  [
    { a: '0 1 2 3 4\n1 2 3 4 0\n' },
    [
      ['Transpose it', { a: '0 1\n1 2\n2 3\n3 4\n4 0\n' }, '0>1 1>2 2>3 3>4 4>0'],
      ['name its ends', ENDS, '0>1 1>2'],
    ],
  ],
  [
    { a: '1 2\n2 3\n3 1 2\n' },
    [
      ['set edges.format: adjlist', { format: 'adjlist' }, '1>2 2>3 3>1 3>2'],
      ['name its ends', ENDS, '1>2 2>3 3>1'],
    ],
  ],
  [
    { a: '3\n1 2\n2 3\n' },
    [
      ['is a count, remove that line', { a: '1 2\n2 3\n' }, '1>2 2>3'],
      ['or set edges.header: true', { header: true }, '1>2 2>3'],
    ],
  ],
  [
    { a: 'from,to\nto,from\n' },
    [
      ['header: true', { header: true }, 'to>from'],
      ['or false', { header: false }, 'from>to to>from'],
    ],
  ],
  [
    { a: 'Fan,Idol\nann,bob\nbob,ann\n' },
    [['set edges.header: true', { header: true }, 'ann>bob bob>ann']],
  ],
  [
    { a: 'x,y,z\n1,2,3\n2,3,1\n3,1,2\n', ...ENDS },
    [['set edges.header: false', { header: false }, 'x>y 1>2 2>3 3>1']],
  ],
  [
    { a: 'Fan,Idol\nann,bob\nbob,ann\n', b: 'Fan,Idol\ncy,bob\nbob,cy\n' },
    [
      [
        'If it is a row, set edges.header: false',
        { header: false },
        'Fan>Idol ann>bob bob>ann Fan>Idol cy>bob bob>cy',
      ],
    ],
  ],
  [
    { a: 'a;b|c\nd;e|f\n', header: false },
    [['with edges.delimiter', { delimiter: '|' }, 'a;b>c d;e>f']],
  ],
  [
    { a: 'New York\nLos Angeles\n', nodes: true, header: false },
    [
      ['" " to split at spaces', { delimiter: ' ' }, 'New Los'],
      ['"," to keep them', { delimiter: ',' }, 'New York Los Angeles'],
    ],
  ],
  [{ a: 'id,n\n1,2\nTotal,2\n', nodes: true }, [['remove it', { a: 'id,n\n1,2\n' }, '1']]],
  [{ a: 'from\tto\na\tb\n"a"\tb\n' }, [['edges.quote: none', { quote: 'none' }, 'a>b "a">b']]],
  [{ a: `${AB}#c,d\n` }, [['Put an id in quotes', { a: `${AB}"#c",d\n` }, 'a>b #c>d']]],
  [{ a: `${AB}c,d,e\n` }, [['quote a field', { a: `${AB}c,"d,e"\n` }, 'a>b c>d,e']]],
  [{ a: ':START_ID(User),:END_ID(Film)\n1,1\n' }, [['edges.bipartite', KINDS, '1>1']]],
  [{ a: '% bip unweighted\n1 1\n' }, [['edges.bipartite', KINDS, '1>1']]],
  [
    { a: 'Source,Target,Type\na,b,Directed\nb,c,Undirected\n' },
    [['with edges.directed', { directed: true }, 'a>b b>c']],
  ],
  [
    { a: `when,x,y\n${DAYS.map((day) => `2020-01-${day},a${day},b\n`).join('')}`, header: true },
    [
      [
        'edges.source and edges.target',
        { source: 'x', target: 'y' },
        DAYS.map((day) => `a${day}>b`).join(' '),
      ],
    ],
  ],
  [{ a: AB, source: 'sourse' }, [['Did you mean "source"', { source: 'source' }, 'a>b']]],
  [
    { a: 'from,to,w\na,b,"1,234"\n', weight: 'w' },
    [['1234 or 1.234', { a: 'from,to,w\na,b,1.234\n' }, 'a>b>1.234']],
  ],
  [{ a: AB, where: "source = 'A'" }, [["Check the condition's", { where: "source = 'a'" }, 'a>b']]],
  [
    { a: 'a b\n', format: 'adjlist', where: "source = 'a'" },
    [
      ['Remove it', { where: undefined }, 'a>b'],
      ['write the edges as a table', { a: AB, format: undefined }, 'a>b'],
    ],
  ],
  [
    { a: '2 1\n2\n7\n', format: 'metis' },
    [['the nth line lists the neighbours', { a: '2 1\n2\n1\n' }, '1>2']],
  ],
];

describe.each(CASES)('input %#', (fault, remedies) => {
  test.each(remedies)('%s', async (words, change, rows) => {
    expect((await read(fault)).complaint).toContain(words);
    expect(await read({ ...fault, ...change })).toEqual({ complaint: '', rows });
  });
});

test('an input that changes under a run is read once it is complete', async () => {
  const file = save(AB);
  const sinkInto = (...args) => (writeFileSync(file, `${AB}c,d\n`), listInto(...args));
  await expect(readEdges(file, {}, { sinkInto })).rejects.toThrow(
    'again once the input is complete',
  );
  expect((await readEdges(file)).items).toHaveLength(2);
});

test('row groups that are too large are read with more memory, or once they are smaller', async () => {
  const wide = ['x', 'y', 'z'].map((name) => `repeat('${name}', 11500) || range AS ${name}`);
  const query = `SELECT 'a' AS source, 'b' AS target, ${wide} FROM range(8192)`;
  const inGroupsOf = async (rows) =>
    save(await parquet(query, `(ROW_GROUP_SIZE ${rows}, DICTIONARY_SIZE_LIMIT 0)`));
  const readWith = (file, memoryBytes) =>
    readEdges(file, { where: 'x < y AND y < z' }, { machine: { ...testMachine(), memoryBytes } });
  const large = await inGroupsOf(8192);
  await expect(readWith(large, 2 ** 29)).rejects.toThrow('executors more, or write smaller groups');
  expect((await readWith(large, 2 ** 31)).rows).toBe(8192);
  expect((await readWith(await inGroupsOf(2048), 2 ** 29)).rows).toBe(8192);
});
