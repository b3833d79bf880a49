import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { sliceBody } from '../../storage/body.ts';

test('a slice of the pieces is the same slice of the whole', () => {
  const pieces = fc.array(fc.uint8Array({ maxLength: 8 }));
  const property = fc.property(pieces, fc.nat(40), fc.nat(40), (body, start, end) => {
    const slice = Buffer.concat(sliceBody(body, start, end));
    expect(slice).toEqual(Buffer.concat(body).subarray(start, end));
  });
  fc.assert(property, { seed: 1 });
});
