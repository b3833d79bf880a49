// If every partition read every other's object, a step's requests would grow with the square of the
// executors. So among many, the first partition reads the head of each object, and writes one more
// that has for each receiver its small messages and the places of its large ones.
import { concat } from '../columns/frame.ts';
import type { Envelope, Mailbox, Sighting } from './mailbox.ts';

/** Up to here the two more latencies of a relayed step cost more than the requests that it saves. */
const MOST_DIRECT = 8;
const RELAYER = 0;
export const RELAY_SUFFIX = '-relay';

/** One message of each sender. */
type Bundle = {
  /** For each: offset, length and checksum, and 1 if its bytes follow in `bytes`. */
  places: Float64Array;
  bytes: Uint8Array;
};
const FIELDS = 4;

function bundle(sightings: Sighting[]): Bundle {
  const places = sightings.flatMap(({ place: { offset, length, checksum }, bytes }) => {
    return [offset, length, checksum, Number(bytes !== undefined)];
  });
  const copies = sightings.map(({ bytes }) => bytes ?? new Uint8Array());
  return { places: Float64Array.from(places), bytes: concat(copies) };
}

function unbundle({ places, bytes }: Bundle): Sighting[] {
  let at = 0;
  return Array.from({ length: places.length / FIELDS }, (_, sender) => {
    const [offset, length, checksum, isCopied] = places.subarray(FIELDS * sender);
    const copy = isCopied ? bytes.subarray(at, (at += length)) : undefined;
    return { place: { offset, length, checksum }, bytes: copy };
  });
}

export function isRelayed(mailbox: Mailbox, partitions: number): boolean {
  return !mailbox.local && partitions > MOST_DIRECT;
}

export interface RelayedStep {
  name: string;
  partitions: number[];
  /** How many messages each object has, and those that this partition reads. */
  messages: number;
  wanted: number[];
  /** Settles once this partition's own object is stored. */
  sent: Promise<void>;
}

/** Every partition's object. Only the wanted messages can be read. */
export async function receiveRelayed(mailbox: Mailbox, step: RelayedStep): Promise<Envelope[]> {
  const { name, partitions, wanted } = step;
  const relay = name + RELAY_SUFFIX;
  await step.sent;
  if (mailbox.partition === RELAYER && !mailbox.own.has(relay)) {
    const envelopes = await mailbox.receiveAll(partitions, name);
    const bundles = Array.from({ length: step.messages }, (_, index) =>
      bundle(envelopes.map((envelope) => envelope.sight(index))),
    );
    await mailbox.post(relay, bundles);
  }
  const relayed = await mailbox.receive(RELAYER, relay, { requestsAway: 2 });
  const bundles = await Promise.all(wanted.map((index) => relayed.read<Bundle>(index)));
  const sightings = bundles.map(unbundle);
  return partitions.map((sender) =>
    mailbox.envelope(sender, name, (index) => sightings[wanted.indexOf(index)][sender]),
  );
}
