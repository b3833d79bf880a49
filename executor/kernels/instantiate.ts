import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '../../api/errors.ts';

const PAGE_BYTES = 2 ** 16;
const MAX_PAGES = 2 ** 16;

const modules = new Map<string, WebAssembly.Module>();

/** Kept, so that each function is compiled once. */
function moduleNamed(name: string): WebAssembly.Module {
  let module = modules.get(name);
  if (module === undefined) {
    const path = createRequire(import.meta.url).resolve(`#dist/${name}.wasm`);
    modules.set(name, (module = new WebAssembly.Module(readFileSync(path))));
  }
  return module;
}

export interface Instance<Exports> {
  wasm: Exports;
  buffer: ArrayBuffer;
}

/**
 * A built WebAssembly module with a memory of its own. Untouched pages cost nothing, so it gets all
 * it could need at once: growing would detach a buffer, after which V8 slows every typed array.
 */
export function instantiate<Exports>(
  name: 'scanner' | 'kernels',
  bytes: number,
): Instance<Exports> {
  const initial = Math.max(1, Math.ceil(bytes / PAGE_BYTES));
  if (initial > MAX_PAGES) {
    throw new InputError('one executor would need a work area of over 4 GiB; use more executors');
  }
  const memory = new WebAssembly.Memory({ initial });
  const { exports } = new WebAssembly.Instance(moduleNamed(name), { env: { memory } });
  return { wasm: exports as Exports, buffer: memory.buffer };
}
