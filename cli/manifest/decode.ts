import { isUtf8 } from 'node:buffer';
import { InputError } from '../../api/errors.ts';

/** A manifest starts with an ASCII character, so UTF-16 shows even without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** The text with LF line ends and no byte-order marks, which joined files have between documents. */
export function decodeLeniently(bytes: Uint8Array): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  return text.replace(/\r\n?/g, '\n').replace(/^\uFEFF/gm, '');
}

export function decodeManifest(bytes: Uint8Array, file: string): string {
  const text = decodeLeniently(bytes);
  if (encodingOf(bytes) === 'utf-8' && !isUtf8(bytes)) {
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    throw new InputError(`${file}:${line}: this is not UTF-8 text; save the manifest as UTF-8`);
  }
  return text;
}
