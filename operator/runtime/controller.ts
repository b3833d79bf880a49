import type { Address, Draft, Kind, KubeObject, Objects } from '../kube/objects.ts';

export type Action =
  | { verb: 'create' | 'apply'; kind: Kind; object: Draft }
  | { verb: 'patch'; kind: Kind; object: KubeObject; changes: object }
  | { verb: 'delete'; kind: Kind; object: KubeObject };

/** A Kubernetes Event about the resource. */
export interface Notice {
  type: 'Normal' | 'Warning';
  reason: string;
  message: string;
}

export interface Decision<Status = object> {
  /** Carried out in order, before the status is written. */
  actions?: Action[];
  status?: Status;
  /** Sent only after the status was written, so that a lost race sends none. */
  notices?: Notice[];
  /** The status can never be taken back, so a lagging cache must not be its source. */
  final?: boolean;
  /** When to look again even if nothing changes. */
  recheckAt?: number;
}

/** The API server's answer to a change that it would not carry out. */
export interface Refusal {
  /** The object itself is at fault. Otherwise it is a quota or policy, which may change. */
  invalid: boolean;
  message: string;
}

export interface Observation {
  resource: KubeObject & { status?: object };
  refusal?: Refusal;
}

/** What a controller can look at. Objects come from a cache, or straight from the API server. */
export interface Reader {
  get<K extends Kind>(kind: K, address: Address): Promise<Objects[K] | undefined>;
  labelled<K extends Kind>(
    kind: K,
    namespace: string,
    label: string,
    value: string,
  ): Promise<Objects[K][]>;
  /** Empty if the log cannot be read just now. */
  logTail(pod: KubeObject, container: string): Promise<string>;
  /** The last Event that says why a pod cannot be made or started. */
  latestWarning(subject: KubeObject): Promise<Objects['Event'] | undefined>;
}

/** All reading is in `observe`; `decide` is a pure function. Times are milliseconds since 1970. */
export interface Controller<Seen extends Observation = Observation> {
  name: string;
  kind: Kind;
  /** The other kinds that it reads, each with the name of the resource that an object concerns. */
  related: Partial<Record<Kind, (object: KubeObject) => string | undefined>>;
  observe(reader: Reader, address: Address, now: number): Promise<Seen | undefined>;
  decide(seen: Seen, now: number): Decision;
}
