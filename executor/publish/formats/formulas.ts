const PLAIN_NUMBER = /^[+-](\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const PLAIN_WORD = /^.[\p{L}\p{M}\p{N}_]+$/u;

/** Whether a spreadsheet could run this text. `-5` and `@alice` are safe; `=A1` and `-2+3` not. */
export function isFormula(text: string): boolean {
  // A spreadsheet may drop these before it looks at the rest.
  if (/^[=\t\r]/.test(text)) return true;
  return /^[+\-@]/.test(text) && !PLAIN_NUMBER.test(text) && !PLAIN_WORD.test(text);
}

/** 1 for each first byte whose text needs a look by `isFormula`. */
export const FORMULA_STARTS = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number('=+-@\t\r'.includes(String.fromCharCode(byte))),
);

export function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && isFormula(cell.slice(1)) ? cell.slice(1) : cell;
}
