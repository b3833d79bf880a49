const EXCERPT_LENGTH = 200;

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** The start of a user's text, with its control characters spelt out. */
export function excerpt(text: string, length = EXCERPT_LENGTH): string {
  const start = text.length > length ? `${text.slice(0, length).replace(/\p{Cs}$/u, '')}...` : text;
  return start.replace(
    /\p{Cc}/gu,
    (character) =>
      ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function quoted(text: string): string {
  return `"${excerpt(text)}"`;
}

export function mebibytes(bytes: number): string {
  return `${bytes / 2 ** 20} MiB`;
}
