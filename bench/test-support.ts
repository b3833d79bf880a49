// The tests' caches and servers. They carry no types, so they are loaded by a computed name.

export interface Server {
  endpoint: string;
  stop(): Promise<void>;
}

/** A job's cost on a store whose every request takes one latency. */
export interface Counted {
  latencies: number;
  requests: unknown[];
  /** The tables' parts, by name. */
  files: Record<string, string>;
}

interface Support {
  latencies: { countLatencies(job: object, executors: number): Promise<Counted> };
  cache: {
    cachedFolder(
      name: string,
      inputs: unknown,
      fill: (folder: string) => Promise<void>,
    ): Promise<string>;
  };
  servers: {
    startGcs(bucket: string): Promise<Server>;
    safeEnvironment(servers: {
      gcs: Server;
    }): Promise<{ env: NodeJS.ProcessEnv; stop(): Promise<void> }>;
  };
}

export function testSupport<Name extends keyof Support>(name: Name): Promise<Support[Name]> {
  return import(`../test/support/${name}.ts`);
}
