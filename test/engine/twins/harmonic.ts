import { hopsFrom } from '../support/naive.ts';
import { expectEstimate } from '../support/sampled.ts';

export { settings } from '../support/sampled.ts';

const addedBy = (origin) =>
  new Map([...hopsFrom(origin, ({ out }) => out.keys())].map(([node, hops]) => [node, 1 / hops]));

export const check = (...given) => expectEstimate('harmonic', addedBy, ...given);
