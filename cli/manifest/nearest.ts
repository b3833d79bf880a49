import { distance } from 'fastest-levenshtein';

const squash = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, '');

/** The name that `typed` is most likely a slip for, if any is close. */
export function nearestName(typed: string, names: readonly string[]): string | undefined {
  const slip = squash(typed);
  const [best] = names
    .map((name) => ({ name, valid: squash(name), edits: distance(slip, squash(name)) }))
    .filter(({ valid, edits }) => {
      const allowed = Math.max(2, valid.length / 3);
      const shorter = Math.min(slip.length, valid.length);
      const contained = shorter >= 3 && (valid.includes(slip) || slip.includes(valid));
      return contained || (edits <= allowed && edits < valid.length);
    })
    .sort((a, b) => a.edits - b.edits);
  return best?.name;
}
