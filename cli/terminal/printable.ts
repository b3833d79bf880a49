// Control characters can move the cursor or set the title; the others reorder or break the line.
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

function spellOut(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Users' text as one harmless line, with control characters spelt out as `\u001b`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, spellOut);
}

/** The same for a message of several lines. It also keeps JSON valid and unchanged in meaning. */
export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}
