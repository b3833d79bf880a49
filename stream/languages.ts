import { closest, distance } from 'fastest-levenshtein';
import * as linguist from 'linguist-languages';
import { InputError } from '../api/errors.ts';

export interface Language {
  /** As the spec names it. */
  name: string;
  /** GitHub's own name in lower case. State is kept under it, so a respelling loses nothing. */
  key: string;
  gitHubName: string;
  /** Set for a name that is not in Linguist's list. GitHub may have learnt it since. */
  doubt?: string;
}

/** Looks the names up in Linguist, the list that GitHub labels repositories from. */
export function resolveLanguages(names: string[]): Language[] {
  const known = gitHubNames();
  const languages = new Map<string, Language>();
  for (const name of names) {
    const listed = known.get(name.toLowerCase());
    const gitHubName = listed ?? name;
    const key = gitHubName.toLowerCase();
    const twin = languages.get(key);
    if (twin) {
      throw new InputError(
        `spec.languages: "${twin.name}" and "${name}" are the same language; remove one.`,
      );
    }
    languages.set(key, { name, key, gitHubName, doubt: listed ? undefined : doubt(name, known) });
  }
  return [...languages.values()];
}

function gitHubNames(): Map<string, string> {
  const entries: { name: string; aliases?: readonly string[] }[] = Object.values(linguist);
  return new Map(
    entries.flatMap(({ name, aliases = [] }) =>
      [name, name.replaceAll(' ', '-'), ...aliases].map((alias) => [alias.toLowerCase(), name]),
    ),
  );
}

function doubt(name: string, known: Map<string, string>): string {
  const nearest = closest(name.toLowerCase(), [...known.keys()]);
  const remedy =
    distance(name.toLowerCase(), nearest) <= 2
      ? `Did you mean ${known.get(nearest)}?`
      : 'Use the name that GitHub shows on a repository.';
  return `Unknown language "${name}" in spec.languages. ${remedy}`;
}
