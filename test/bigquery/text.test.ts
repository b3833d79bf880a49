import { expect, test } from '@jest/globals';
import { toJsonLines } from '../../executor/bigquery/json-rows.ts';
import { queryConfiguration, readsMetaTables, statementOf } from '../../executor/bigquery/query.ts';

const selectOf = (source) => statementOf(source).select;

test.each([
  ['SELECT 1;', 'SELECT 1'],
  ["SELECT ';' ; -- it's over;\n", "SELECT ';'"],
  ['SELECT "--", """a";#""" /* ; */ # ;', 'SELECT "--", """a";#"""'],
  [String.raw`SELECT '\'#';`, String.raw`SELECT '\'#'`],
  ['-- first\nSELECT `a#b`;', '-- first\nSELECT `a#b`'],
])('%j is the statement %j', (query, select) => {
  expect(selectOf({ query })).toBe(select);
});

test.each([
  ['githubarchive.day.2024*', '`githubarchive.day.2024*`'],
  ['my-project:data.edges', '`my-project.data.edges`'],
  ['example.com:project.data.edges', '`example.com:project.data.edges`'],
  ['data.étude 1', '`data.étude 1`'],
])('the table %s is read as %s', (table, quoted) => {
  expect(selectOf({ table })).toBe(`SELECT * FROM ${quoted}`);
});

test.each(['edges', 'p.d.t` UNION ALL SELECT 1 --', 'p.d.t\\', 'p.d.t\n'])(
  'the table %j is refused',
  (table) => {
    expect(() => selectOf({ table })).toThrow(/Give project\.dataset\.table/);
  },
);

test.each([
  ['SELECT * FROM `p.d.20*`', true],
  ['SELECT * FROM d.INFORMATION_SCHEMA.TABLES', true],
  ['SELECT * FROM `d.INFORMATION_SCHEMA.TABLES`', true],
  ['SELECT `a`*`b`, "_TABLE_SUFFIX" FROM `p.d.t` -- `x*`', false],
])('%s reads meta tables: %s', (select, expected) => {
  expect(readsMetaTables(select)).toBe(expected);
});

test('parameters are typed by their values, and sent only if the query names them', () => {
  const parameters = { text: '5', whole: 5, part: 0.5, flag: false, unused: 1 };
  const query = "SELECT @TEXT, @whole, @part, @flag, '@unused', @unused_too";
  const sent = queryConfiguration({ parameters }, query).queryParameters;
  expect(sent.map((one) => [one.name, one.parameterType.type, one.parameterValue.value])).toEqual([
    ['text', 'STRING', '5'],
    ['whole', 'INT64', '5'],
    ['part', 'FLOAT64', '0.5'],
    ['flag', 'BOOL', 'false'],
  ]);
});

test.each([
  [{ type: 'INTEGER' }, '-9223372036854775808', '-9223372036854775808'],
  [{ type: 'INTEGER' }, null, 'null'],
  [{ type: 'STRING' }, '007\n"', '"007\\n\\""'],
  [{ type: 'FLOAT' }, '1.0E-7', '1.0E-7'],
  [{ type: 'FLOAT' }, 'NaN', '"NaN"'],
  [{ type: 'BOOLEAN' }, 'true', 'true'],
  [{ type: 'TIMESTAMP' }, '10000000', '"1970-01-01 00:00:10+00"'],
  [{ type: 'TIMESTAMP' }, '-10', '"1969-12-31 23:59:59.99999+00"'],
  [{ type: 'INTEGER', mode: 'REPEATED' }, [{ v: '1' }, { v: '2' }], '[1,2]'],
  [{ type: 'RECORD', fields: [{ name: 'y', type: 'STRING' }] }, { f: [{ v: 'z' }] }, '{"y":"z"}'],
])('%j holding %j is written as %s', (field, v, json) => {
  const line = toJsonLines([{ name: 'x', ...field }], [{ f: [{ v }] }]);
  expect(String(line)).toBe(`{"x":${json}}\n`);
});

test.each([
  ['7.0', '7'],
  ['1.152921504606847E17', '115292150460684704'],
  ['1.5', '1.5'],
  [null, 'null'],
])('the FLOAT64 %j is the id %s, and other columns keep their text', (v, id) => {
  const fields = ['id', 'x'].map((name) => ({ name, type: 'FLOAT' }));
  const line = toJsonLines(fields, [{ f: [{ v }, { v }] }], ['id']);
  expect(String(line)).toBe(`{"id":${id},"x":${v}}\n`);
});
