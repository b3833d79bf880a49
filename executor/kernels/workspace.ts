import { instantiate, type Instance } from './instantiate.ts';

export type Numbers = Uint8Array | Uint16Array | Uint32Array | Float64Array;

type KernelName =
  | 'radixSort'
  | 'sortRising'
  | 'sortFalling'
  | 'findDistinct'
  | 'readIdKeys'
  | 'writeIdKeys'
  | 'addKeys'
  | 'countKeys'
  | 'rankKeys'
  | 'selectKeys'
  | 'sortIds'
  | 'listIds'
  | 'writeCsvRows'
  | 'renumber'
  | 'turnArcs'
  | 'routeNodes'
  | 'routeArcs'
  | 'mergeRepeats'
  | 'mergeWeightedRepeats'
  | 'closeTriangles'
  | 'splitValues'
  | 'scatterSplits'
  | 'scatterWeighted'
  | 'linkLists'
  | 'matchNodes'
  | 'addValues'
  | 'takeTerms'
  | 'addTerms';

interface ArrayType<Kind extends Numbers> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Kind;
  BYTES_PER_ELEMENT: number;
}

type Kernels = Record<KernelName, (...args: number[]) => number>;

type Layout<Arrays extends Record<string, Numbers>> = {
  [Name in keyof Arrays]: [type: ArrayType<Arrays[Name]>, length: number];
};

/** Arrays in one WebAssembly memory, and the kernels of index.as.ts that work on them. */
export type Workspace<Arrays extends Record<string, Numbers>> = Arrays & {
  /** An array, which must be one of this workspace's or a part of one, stands for its address. */
  run(kernel: KernelName, ...args: (number | Numbers)[]): number;
};

const CACHE_LINE = 64;
const SCRATCHPAD_BYTES = 32 * 2 ** 20;

let shared: Instance<Kernels> | undefined;

function layOut<Arrays extends Record<string, Numbers>>(
  layout: Layout<Arrays>,
  instanceFor: (bytes: number) => Instance<Kernels>,
): Workspace<Arrays> {
  // No array is at address 0, which stands for none.
  let end = CACHE_LINE;
  const entries = Object.entries(layout as Layout<Record<string, Numbers>>);
  const placed = entries.map(([name, [Type, length]]) => {
    const at = end;
    end += Math.ceil((length * Type.BYTES_PER_ELEMENT) / CACHE_LINE) * CACHE_LINE;
    return { name, Type, at, length };
  });
  // Wide loads and stores may run past the last array.
  const { wasm, buffer } = instanceFor(end + CACHE_LINE);
  const arrays = placed.map(({ name, Type, at, length }) => [name, new Type(buffer, at, length)]);
  return {
    ...(Object.fromEntries(arrays) as Arrays),
    run: (kernel, ...args) =>
      wasm[kernel](...args.map((arg) => (typeof arg === 'number' ? arg : arg.byteOffset))),
  };
}

/** Its arrays start as zeros. */
export function workspace<Arrays extends Record<string, Numbers>>(
  layout: Layout<Arrays>,
): Workspace<Arrays> {
  return layOut(layout, (bytes) => instantiate('kernels', bytes));
}

/**
 * A workspace for one synchronous task: its arrays start with anything in them, and the next task
 * may overwrite them. Small ones share a memory, since fresh pages cost more than most kernels do.
 */
export function scratchpad<Arrays extends Record<string, Numbers>>(
  layout: Layout<Arrays>,
): Workspace<Arrays> {
  return layOut(layout, (bytes) =>
    bytes > SCRATCHPAD_BYTES
      ? instantiate('kernels', bytes)
      : (shared ??= instantiate('kernels', SCRATCHPAD_BYTES)),
  );
}

/** How many numbers `radixSort` needs for `room` keys: these come first, then their payload. */
export function sortArea(room: number): number {
  return 4 * room + 4096;
}
