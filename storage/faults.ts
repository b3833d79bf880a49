import { StoreError } from './object-store.ts';

export type Action = 'read' | 'write' | 'list' | 'delete';

export function missingObject(uri: string): StoreError {
  return new StoreError('missing', `${uri} does not exist.`);
}

export function changedObject(uri: string): StoreError {
  return new StoreError(
    'changed',
    `${uri} changed while it was in use. Run again once nothing is writing to it.`,
  );
}

export function cannot(action: Action, uri: string, reason: string): string {
  return `Cannot ${action} ${uri}: ${reason}`;
}
