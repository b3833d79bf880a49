const PLAIN_NUMBER = /^[+-](\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const PLAIN_WORD = /^.[\p{L}\p{M}\p{N}_]+$/u;

/** Whether a spreadsheet could run this text. `-5` and `@alice` are safe; `=A1` and `-2+3` not. */
export function isFormula(text: string): boolean {
  // A spreadsheet may drop these before it looks at the rest.
  if (/^[=\t\r]/.test(text)) return true;
  return /^[+\-@]/.test(text) && !PLAIN_NUMBER.test(text) && !PLAIN_WORD.test(text);
}

/** Whether a text with this first byte needs a look by `isFormula`: `=+-@`, tab or CR. */
export function mayStartFormula(byte: number): boolean {
  return (
    byte === 0x09 ||
    byte === 0x0d ||
    byte === 0x3d ||
    byte === 0x2b ||
    byte === 0x2d ||
    byte === 0x40
  );
}

export function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && isFormula(cell.slice(1)) ? cell.slice(1) : cell;
}
