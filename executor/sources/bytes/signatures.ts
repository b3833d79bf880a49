import { InputError } from '../../../api/errors.ts';

export type Compression = 'gzip' | 'zstd';

const UNPACK = 'Unpack it; gzip and zstd are the only compressions read directly.';
const EXPORT = 'Export the rows as CSV, JSON Lines or Parquet.';
const SAVE_SHEET = 'Save the sheet as CSV.';
const EXPORT_GRAPH = 'Export its edge table as CSV, as Gephi, Cytoscape and NetworkX all can.';

/* eslint-disable no-control-regex -- File signatures are made of control characters. */
const FOREIGN_FORMATS: [signature: RegExp, what: string, remedy: string][] = [
  [/^PK\x03\x04.*(?:\[Content_Types\]|xl\/|opendocument)/s, 'a workbook', SAVE_SHEET],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook', SAVE_SHEET],
  [/^PK(?:\x03\x04|\x05\x06)/, 'a zip archive', UNPACK],
  [/^.{257}ustar[\0 ]/s, 'a tar archive', UNPACK],
  [/^BZh[1-9](?:1AY&SY|\x17rE8P)/, 'compressed with bzip2', UNPACK],
  [/^\xfd7zXZ\0/, 'compressed with xz', UNPACK],
  [/^\x04"M\x18/, 'compressed with LZ4', UNPACK],
  [/^(?:\x82SNAPPY|\xff\x06\0\0sNaPpY)/, 'compressed with Snappy', UNPACK],
  [/^(?:7z\xbc\xaf|Rar!\x1a)/, 'an archive', UNPACK],
  [/^(?:\x1f\x8b|\x28\xb5\x2f\xfd)/, 'compressed twice', 'Unpack it once.'],
  [/^PAR1\x15/, 'Parquet', 'Parquet must not be compressed as a whole, or mixed with text files.'],
  [/^ARROW1\0/, 'an Arrow file', EXPORT],
  [/^Obj\x01/, 'an Avro file', EXPORT],
  [/^ORC[\0-\x08\n]/, 'an ORC file', EXPORT],
  [/^SQLite format 3\0/, 'an SQLite database', EXPORT],
  [/^%PDF-\d/, 'a PDF document', EXPORT],
  [/^\{\\rtf/, 'rich text', 'Save it as plain text.'],
  [/^\s*(?:<[?!].*)?<graphml\b/s, 'GraphML', EXPORT_GRAPH],
  [/^\s*(?:<[?!].*)?<gexf\b/s, 'GEXF', EXPORT_GRAPH],
  [/^\s*<(?:!doctype html|html[\s>])/i, 'a web page', 'Download the raw file that it shows.'],
  [/^\s*<\?xml\s/, 'XML', EXPORT],
  [/^(?:(?:(?:Creator|Version|#).*)?[\r\n])*\s*graph\s*\[/, 'GML', EXPORT_GRAPH],
  [/^\s*(?:strict\s+)?(?:di)?graph\s*(?:\w+\s*|"[^"]*"\s*)?\{/, 'Graphviz DOT', EXPORT_GRAPH],
  [/^(?:(?:(?:%|\*network).*)?[\r\n])*\*vertices\s+\d/i, 'a Pajek network', EXPORT_GRAPH],
  [
    /^(?:(?:\/\/|#|```).*[\r\n]+)+\[\s*\{\s*"/,
    'JSON below a comment',
    'Remove the lines around it.',
  ],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the data with git lfs pull.'],
];
/** Without the byte 1, which Hive puts between fields. */
const CONTROL_BYTES = /[\0\x02-\x08\x0e-\x19]/g;
/* eslint-enable no-control-regex */

export function compressionOf(head: Buffer): Compression | undefined {
  const magic = head.toString('hex', 0, 4);
  if (magic.startsWith('1f8b')) return 'gzip';
  // The second form is a skippable frame, which parallel compressors put first.
  return /^(?:28b52ffd|5.2a4d18)$/.test(magic) ? 'zstd' : undefined;
}

export function isParquet(head: Buffer): boolean {
  return head.toString('latin1', 0, 5) === 'PAR1\x15';
}

/** Names a format that would otherwise be misread as delimited text. */
export function refuseForeignFormat(uri: string, start: Buffer): void {
  const text = start.toString('latin1', 0, 2048).replace(/^\xef\xbb\xbf/, '');
  for (const [signature, what, remedy] of FOREIGN_FORMATS) {
    if (signature.test(text)) {
      throw new InputError(`${uri} is ${what}, which cannot be read here. ${remedy}`);
    }
  }
  const controls = text.match(CONTROL_BYTES)?.length ?? 0;
  if (controls > 8 && controls > text.length / 16) {
    throw new InputError(`${uri} is binary, and in no format that can be read here. ${EXPORT}`);
  }
}
