import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../../../api/errors.ts';
import { quoted } from '../wording.ts';
import type { ByteWindow } from './byte-window.ts';

/** `ascii` means that the start of the file gave no sign, so each later line speaks for itself. */
export type Encoding = string;

/** The bytes 0x80 to 0x9f. Some Node releases decode Windows-1252 as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const BLOCK_BYTES = 2 ** 20;
const DOUBLE_BYTE = ['shift_jis', 'euc-jp', 'gbk', 'big5', 'euc-kr'];
/** Signs such as ‚ ƒ † ‰, which Western names hardly hold, and with which Japanese letters start. */
const RARE_SIGN = /[\x81-\x83\x86-\x89\x8b\x8d\x8f\x90\x98\x9b\x9d]/;

export function isLegacy(encoding: Encoding): boolean {
  return encoding === 'windows-1252' || encoding === 'latin1';
}

/** Whether text is turned into UTF-8 before it is parsed, which a reader must do from its start. */
export function isTranscoded(encoding: Encoding | undefined): encoding is Encoding {
  return (
    encoding !== undefined && !isLegacy(encoding) && encoding !== 'utf-8' && encoding !== 'ascii'
  );
}

/** The standard's own name for a label. It makes `latin1` Windows-1252, which here it is not. */
export function encodingNamed(field: string, label: string): Encoding {
  try {
    return label === 'latin1' ? label : new TextDecoder(label).encoding;
  } catch {
    throw new InputError(
      `${field}: no encoding is named ${quoted(label)}. Give one such as utf-8, windows-1251, shift_jis or gbk.`,
    );
  }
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
  const advice = foreignAdvice(lines);
  if (advice) throw new InputError(`${uri} ${advice}`);
  return 'windows-1252';
}

/** What to say of bytes that are not UTF-8, if they are of another script than Windows-1252's. */
export function foreignAdvice(bytes: Buffer): string | undefined {
  const text = bytes.toString('latin1');
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  const often = (test: (run: string) => boolean): boolean =>
    runs.filter(test).length * 4 > runs.length;
  // Western text has an accent here and there; whole words of high bytes are another script.
  const wholeWords = often((run) => run.length > 3);
  // In a double-byte encoding the second byte may be an ASCII letter.
  const words = (text.match(/[@-~\x80-\xff]+/g) ?? []).filter((word) => /[\x80-\xff]/.test(word));
  const dense =
    words.filter((word) => /^(?:[\x80-\xff].){2,}$/s.test(word)).length * 2 > words.length;
  if (!wholeWords && !dense && !often((run) => RARE_SIGN.test(run))) return undefined;
  const fitting = DOUBLE_BYTE.filter(
    (encoding) => !new TextDecoder(encoding).decode(bytes).includes('\ufffd'),
  );
  if (!wholeWords && fitting.length === 0) return undefined;
  const example =
    fitting.length > 0 ? `it is valid as ${fitting.join(', ')}` : 'windows-1251, for example';
  return (
    'is not UTF-8, and does not look like Windows-1252 either. Save it as UTF-8, or give its ' +
    `encoding with --encoding or that field (${example}).`
  );
}

export async function* toUtf8(
  uri: string,
  source: ByteWindow,
  encoding: Encoding,
): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  const decode = (): string => {
    try {
      return decoder.decode(source.bytes, { stream: !source.ended });
    } catch {
      throw new InputError(
        `${uri} is cut short or damaged: it is not valid ${encoding.toUpperCase()}.`,
      );
    }
  };
  try {
    for (yield Buffer.from(decode()); !source.ended; yield Buffer.from(decode())) {
      source.consume(source.bytes.length);
      await source.extend(BLOCK_BYTES);
    }
  } finally {
    await source.close();
  }
}
