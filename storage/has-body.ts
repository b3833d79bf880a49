import { byteLength, sliceBody } from './body.ts';
import { isStoreFault, type ObjectInfo, type ObjectStore } from './object-store.ts';

const SLICE_BYTES = 8 * 2 ** 20;

/** Whether an object is still there and has just these bytes. It is never held whole. */
export async function hasBody(
  store: ObjectStore,
  object: ObjectInfo | undefined,
  body: readonly Uint8Array[],
): Promise<boolean> {
  if (object?.size !== byteLength(body)) return false;
  const { key, size, version } = object;
  const into = new Uint8Array(Math.min(size, SLICE_BYTES));
  try {
    for (let offset = 0; offset < size; offset += SLICE_BYTES) {
      const length = Math.min(size - offset, SLICE_BYTES);
      const found = await store.read(key, { offset, length, version, into });
      if (!Buffer.concat(sliceBody(body, offset, offset + length)).equals(found)) return false;
    }
  } catch (error) {
    if (isStoreFault(error, 'missing') || isStoreFault(error, 'changed')) return false;
    throw error;
  }
  return true;
}
