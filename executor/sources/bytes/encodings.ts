import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../../../api/errors.ts';
import type { EdgesSpec } from '../../../api/sources.ts';
import type { ByteWindow } from './byte-window.ts';

/** `ascii` means that the start of the file gave no sign, so each later line speaks for itself. */
export type Encoding = NonNullable<EdgesSpec['encoding']> | 'ascii';
type Utf16 = 'utf-16le' | 'utf-16be';

/** The bytes 0x80 to 0x9f. Some Node releases decode Windows-1252 as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const UTF16_BLOCK_BYTES = 2 ** 20;

export function isLegacy(encoding: Encoding): boolean {
  return encoding === 'windows-1252' || encoding === 'latin1';
}

export function isUtf16(encoding: Encoding | undefined): encoding is Utf16 {
  return encoding === 'utf-16le' || encoding === 'utf-16be';
}

/** Text in a one-byte encoding, which is Windows-1252 unless it is said to be Latin-1. */
export function decodeLegacy(bytes: Buffer, encoding: Encoding): string {
  const text = bytes.toString('latin1');
  if (encoding === 'latin1') return text;
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** The encoding that a byte-order mark states, or that the zero bytes of UTF-16 give away. */
export function markedEncoding(uri: string, start: Buffer): Encoding | undefined {
  const mark = start.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') {
    throw new InputError(`${uri} is UTF-32, which cannot be read here. Save it as UTF-8.`);
  }
  if (mark.startsWith('efbbbf')) return 'utf-8';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const units = Math.min(start.length, 1024) >> 1;
  const zeros = [0, 0];
  for (let at = 0; at < units * 2; at++) if (start[at] === 0) zeros[at % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) < Math.max(units / 4, 2) || Math.min(even, odd) > units / 16) {
    return undefined;
  }
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Tells UTF-8, perhaps with a few damaged lines, from Windows-1252. `lines` are whole. */
export function guessEncoding(uri: string, lines: Buffer): Encoding {
  if (isAscii(lines)) return 'ascii';
  if (isUtf8(lines)) return 'utf-8';
  const runs = lines.toString('latin1').match(/[\x80-\xff]+/g)!;
  const valid = runs.filter((run) => isUtf8(Buffer.from(run, 'latin1')));
  if (valid.length * 2 >= runs.length) return 'utf-8';
  // Western text has an accent here and there; whole words of high bytes are another script.
  if (runs.filter((run) => run.length > 3).length * 4 > runs.length) {
    throw new InputError(
      `${uri} is not UTF-8, and does not look like Windows-1252 either. Save it as UTF-8.`,
    );
  }
  return 'windows-1252';
}

export async function* utf16ToUtf8(
  uri: string,
  source: ByteWindow,
  encoding: Utf16,
): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  const decode = (): string => {
    try {
      return decoder.decode(source.bytes, { stream: !source.ended });
    } catch {
      throw new InputError(`${uri} is cut short or damaged: it is not valid UTF-16.`);
    }
  };
  try {
    for (yield Buffer.from(decode()); !source.ended; yield Buffer.from(decode())) {
      source.consume(source.bytes.length);
      await source.extend(UTF16_BLOCK_BYTES);
    }
  } finally {
    await source.close();
  }
}
