// Hive's folders, such as `day=2026-01-01/`, are columns with one value for each file.
import { InputError } from '../../api/errors.ts';
import type { SourceFile } from './plan.ts';
import type { SourceRequest } from './request.ts';
import { quoted } from './wording.ts';

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';
const SAMPLE_VALUES = 1000;

function foldersOf(uri: string): Map<string, string> {
  const folders = uri.split(/[/\\]/).slice(0, -1);
  const pairs = folders
    .map((folder) => /^([^=]+)=(.*)$/.exec(folder))
    .filter((pair) => pair !== null);
  return new Map(
    pairs.map(([, name, value]) => [unescaped(name), value === HIVE_NULL ? '' : unescaped(value)]),
  );
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text).replaceAll('\0', '%00');
  } catch {
    return text;
  }
}

export function findPartitions(files: SourceFile[]): SourceRequest['partitions'] {
  const names = [...foldersOf(files[0].uri).keys()];
  if (names.length === 0) return undefined;
  const all = files.map(({ uri }) => foldersOf(uri));
  return names.map((name) => {
    const values = new Set(all.map((folders) => folders.get(name) ?? ''));
    return { name, values: [...values].slice(0, SAMPLE_VALUES) };
  });
}

/** Empty for a null. */
export function partitionValue(uri: string, name: string): string {
  const value = foldersOf(uri).get(name);
  if (value !== undefined) return value;
  throw new InputError(
    `${uri} is in no folder named ${quoted(`${name}=...`)}, unlike the first file. Name only files of one kind, with a glob.`,
  );
}
