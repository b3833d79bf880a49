/** A fault in the user's manifest, data or set-up. Trying again cannot help; the exit code is 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
