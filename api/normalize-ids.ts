export type IdRule = 'case' | 'unicode' | 'number';

/** With a fraction or an exponent. Plain digits are left alone, so `007` stays apart from `7`. */
const SPELT_NUMBER = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i;
/** Longer ones are hexadecimal codes, such as `12e345`, more often than numbers. */
const MAX_DIGITS = 21;

/** An id as `normalizeIds` spells it. The order of the rules does not matter. */
export function normalizeId(id: string, rules: readonly IdRule[] = []): string {
  let text = rules.includes('unicode') ? id.normalize('NFKC') : id;
  if (rules.includes('case')) {
    text = text.toLowerCase();
    if (rules.includes('unicode')) text = text.normalize('NFKC');
  }
  return rules.includes('number') ? wholeNumber(text) : text;
}

/** Moves the point in the text, since a float would round a long id. */
function wholeNumber(text: string): string {
  const [, sign, whole, fraction = '', exponent] = SPELT_NUMBER.exec(text) ?? [];
  if (whole === undefined || (fraction === '' && exponent === undefined)) return text;
  const point = whole.length + Number(exponent ?? 0);
  const digits = whole + fraction;
  if (point < 1 || point > MAX_DIGITS || /[1-9]/.test(digits.slice(point))) return text;
  return BigInt(sign + digits.slice(0, point).padEnd(point, '0')).toString();
}
