import type { Field } from './jobs.ts';

/** A row as the REST API sends it: every scalar is text or null. */
export interface Row {
  f: { v: unknown }[];
}

type Encoder = (value: unknown) => string;

const NUMBER_TYPES = ['INTEGER', 'INT64', 'FLOAT', 'FLOAT64', 'NUMERIC', 'BIGNUMERIC'];
const JSON_NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;

/** Rows as JSON Lines. A number's digits are copied, and never pass through a double. */
export function toJsonLines(fields: Field[], rows: Row[], ids: string[] = []): Uint8Array {
  const encode = recordEncoder(fields, ids);
  return Buffer.from(rows.map((row) => `${encode(row)}\n`).join(''));
}

function recordEncoder(fields: Field[], ids: string[] = []): Encoder {
  const names = fields.map(({ name }) => JSON.stringify(name));
  const encoders = fields.map((field) => {
    const encode = fieldEncoder(field);
    return ids.includes(field.name) && field.type.startsWith('FLOAT')
      ? wholeAsInteger(encode)
      : encode;
  });
  return (row) => {
    const members = (row as Row).f.map(({ v }, at) => `${names[at]}:${encoders[at](v)}`);
    return `{${members.join(',')}}`;
  };
}

/** The id `7.0` or `1.0E10` is the integer, as it is when read from Parquet. */
function wholeAsInteger(encode: Encoder): Encoder {
  return (value) => {
    const number = typeof value === 'string' ? Number(value) : NaN;
    return Number.isInteger(number) && Math.abs(number) < 1e18
      ? `${BigInt(number)}`
      : encode(value);
  };
}

function fieldEncoder(field: Field): Encoder {
  const present = valueEncoder(field);
  const one: Encoder = (value) => (value === null || value === undefined ? 'null' : present(value));
  if (field.mode !== 'REPEATED') return one;
  return (items) => `[${((items ?? []) as Row['f']).map(({ v }) => one(v)).join(',')}]`;
}

function valueEncoder({ type, fields }: Field): Encoder {
  if (fields?.length) return recordEncoder(fields);
  if (type === 'BOOLEAN' || type === 'BOOL') return String;
  if (type === 'TIMESTAMP') return (micros) => JSON.stringify(timestampText(BigInt(`${micros}`)));
  if (!NUMBER_TYPES.includes(type)) return (value) => JSON.stringify(value);
  return (value) => (JSON_NUMBER.test(`${value}`) ? `${value}` : JSON.stringify(value));
}

/** The text that the same instant has when it is read from Parquet. */
function timestampText(micros: bigint): string {
  const fraction = ((micros % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const second = new Date(Number((micros - fraction) / 1000n)).toISOString().slice(0, 19);
  const decimals = `.${String(fraction).padStart(6, '0')}`.replace(/\.?0+$/, '');
  return `${second.replace('T', ' ')}${decimals}+00`;
}
