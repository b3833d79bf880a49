const EXCERPT_LENGTH = 200;

/** The start of a user's text, with its control characters spelt out. */
export function excerpt(text: string): string {
  const start = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
  return start.replace(/(?!\t)\p{Cc}/gu, (character) => {
    const escape = { '\n': '\\n', '\r': '\\r' }[character];
    return escape ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

export function quoted(text: string): string {
  return `"${excerpt(text)}"`;
}

export function mebibytes(bytes: number): string {
  return `${bytes / 2 ** 20} MiB`;
}
