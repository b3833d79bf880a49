export function byteLength(body: readonly Uint8Array[]): number {
  return body.reduce((sum, piece) => sum + piece.length, 0);
}

/** Views of the bytes from `start` up to `end`, with no copy. */
export function sliceBody(body: readonly Uint8Array[], start: number, end: number): Uint8Array[] {
  const views = [];
  let position = 0;
  for (const piece of body) {
    const view = piece.subarray(Math.max(0, start - position), Math.max(0, end - position));
    if (view.length > 0) views.push(view);
    position += piece.length;
  }
  return views;
}

/** Room for a read. It starts its own `ArrayBuffer`, so wider typed arrays can view it. */
export function bufferFor(length: number, into?: Uint8Array): Uint8Array {
  if (into && into.length >= length) return into.subarray(0, length);
  return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
}
