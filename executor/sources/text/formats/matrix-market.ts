import { InputError } from '../../../../api/errors.ts';
import type { EdgesRequest } from '../../request.ts';
import { BIPARTITE, checkDeclaredNodes, IMPLIED_NAMES } from '../conventions.ts';
import type { Declared } from '../layout.ts';
import { lineBytesAt, rowsBySpaces, type SampleRecord } from '../sample-records.ts';
import type { Sample } from '../text-file.ts';
import { layoutOf } from './delimited.ts';
import type { TextFormat } from './format.ts';

export const matrixMarket: TextFormat = {
  title: 'Matrix Market',
  marked: true,
  alone: true,
  plain: true,
  recognises: (sample) => /^%{1,2}MatrixMarket/i.test(bannerOf(sample)),
  layout(sample, request, first) {
    const banner = bannerOf(sample);
    const [sizeLine, ...body] = rowsBySpaces(sample);
    const declared = readSizes(sample.uri, request as EdgesRequest, banner, sizeLine);
    const names = IMPLIED_NAMES.slice(0, /\bpattern\b/i.test(banner) ? 2 : 3);
    const table = {
      dialect: { delimiter: ' ' },
      body,
      names,
      titles: [],
      start: sizeLine.end,
      declared,
    };
    return { ...layoutOf(sample, request, table, first), format: 'mtx' };
  },
};

function bannerOf(sample: Sample): string {
  return lineBytesAt(sample, 0).toString('latin1', 0, 256);
}

function readSizes(
  uri: string,
  request: EdgesRequest,
  banner: string,
  sizeLine: SampleRecord | undefined,
): Declared {
  if (/\barray\b/i.test(banner)) {
    throw new InputError(`${uri} is Matrix Market, which is read only in its coordinate form.`);
  }
  if (!/^\s*\d{1,15}\s+\d{1,15}\s+\d{1,15}\s*$/.test(sizeLine?.text ?? '')) {
    throw new InputError(
      `${uri} lacks the size line of Matrix Market: its rows, columns and entries. ` +
        'To read it as a plain edge list, set edges.format: csv.',
    );
  }
  const [height, width, rows] = sizeLine!.cells.map(Number);
  const symmetric = /symmetric|hermitian/i.test(banner);
  if (request.spec.bipartite) return { symmetric, rows, exact: true };
  if (height !== width) {
    throw new InputError(
      `${uri} is a matrix of ${height} by ${width}, so its rows and columns are different ` +
        `nodes. ${BIPARTITE}`,
    );
  }
  checkDeclaredNodes(uri, height, rows);
  return { symmetric, rows, exact: true, nodes: height };
}
