import { printableLines } from './printable.ts';

export function printJson(value: unknown): void {
  console.log(printableLines(JSON.stringify(value, undefined, 2)));
}
