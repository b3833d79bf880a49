import type { CloudSettings } from '../storage/cloud-settings.ts';
import type { Storage } from '../storage/object-store.ts';

/** What the machine or pod offers. Only `cli/` reads the environment to fill it in. */
export interface Machine {
  storage: Storage;
  /** What this executor may use. */
  memoryBytes: number;
  /** The executors divide one machine's memory, so more of them would not add any. */
  sharesMemory?: boolean;
  threads: number;
  /** On the disk that a folder is on, or would be made on. Nothing if it cannot be told. */
  freeDiskBytes?(folder: string): Promise<number | undefined>;
  /** A writable local folder, for readers and writers that need a file. */
  tempDir: string;
  /** Where BigQuery is, if not at Google. */
  bigQueryEndpoint?: string;
  clouds?: CloudSettings;
}
