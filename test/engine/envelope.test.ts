import { expect, test } from '@jest/globals';
import { DamageError, readSealed, sealEnvelope } from '../../executor/exchange/envelope.ts';
import { seeded } from './support/random.ts';

const MESSAGE = {
  note: ['text', 1.5, null, { deep: true }],
  bytes: Uint8Array.of(1, 2, 3),
  rows: Uint16Array.of(65_535),
  nodes: Uint32Array.of(0, 1, 2 ** 32 - 1).subarray(1),
  scores: Float64Array.of(NaN, 5e-324),
};

const sealed = () => Buffer.concat(sealEnvelope('p000/step', [MESSAGE]));

test('a message comes back whole from any alignment', () => {
  for (let offset = 0; offset < 8; offset++) {
    const shifted = new Uint8Array(offset + sealed().length);
    shifted.set(sealed(), offset);
    expect(readSealed('p000/step', shifted.subarray(offset))).toEqual(MESSAGE);
  }
});

test('every flipped bit and every cut is noticed', () => {
  const { length } = sealed();
  for (let bit = 0; bit < length * 8; bit++) {
    const bytes = sealed();
    bytes[bit >> 3] ^= 1 << (bit & 7);
    expect(() => readSealed('p000/step', bytes)).toThrow(DamageError);
  }
  for (let end = 0; end < length; end++) {
    expect(() => readSealed('p000/step', sealed().subarray(0, end))).toThrow(DamageError);
  }
});

test('a whole object under another name is noticed', () => {
  expect(() => readSealed('p001/step', sealed())).toThrow(DamageError);
});

test('any bytes give the message or a named error', () => {
  const { below } = seeded(1);
  for (let round = 0; round < 3000; round++) {
    const noise = Buffer.from(Array.from({ length: below(40) }, () => below(256)));
    const [cut, resume] = [below(sealed().length), below(sealed().length)];
    const bytes = Buffer.concat([sealed().subarray(0, cut), noise, sealed().subarray(resume)]);
    const intact = bytes.subarray(0, sealed().length).equals(sealed());
    if (intact) expect(readSealed('p000/step', bytes)).toEqual(MESSAGE);
    else expect(() => readSealed('p000/step', bytes)).toThrow(DamageError);
  }
});

test('numbers that JSON lacks arrive, and objects that would not are refused', () => {
  const numbers = [Infinity, -Infinity, NaN];
  expect(readSealed('key', Buffer.concat(sealEnvelope('key', [numbers])))).toEqual(numbers);
  expect(() => sealEnvelope('key', [{ seen: new Set([1]) }])).toThrow('cannot send a Set');
});
