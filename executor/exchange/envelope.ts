// One exchange object: an index, then messages that can each be read and checked alone.
//
//   u32 magic | u32 checksum of the key and the rest of the index | u32 messages | u32 zero
//   for each message: f64 length | u32 checksum | u32 zero
import { crc32 } from 'node:zlib';
import { decodeMessage, encodeMessage } from './message.ts';

/** "GJX3". A release that changes a step must change this, so that older scratch is refused. */
const MAGIC = 0x33584a47;
const ROW_BYTES = 16;
const CHECKSUM_STEP = 2 ** 30;

export class DamageError extends Error {
  override readonly name = 'DamageError';
}

export interface MessagePlace {
  offset: number;
  length: number;
  checksum: number;
}

function checksumOf(pieces: Uint8Array[]): number {
  let checksum = 0;
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += CHECKSUM_STEP) {
      checksum = crc32(piece.subarray(at, at + CHECKSUM_STEP), checksum);
    }
  }
  return checksum;
}

/** The key is part of it, so that a whole object under the wrong name is caught too. */
function indexChecksum(key: string, index: Uint8Array): number {
  return checksumOf([Buffer.from(key), index.subarray(8)]);
}

export function sealEnvelope(key: string, messages: unknown[]): Uint8Array[] {
  const encoded = messages.map(encodeMessage);
  const index = Buffer.alloc(ROW_BYTES * (messages.length + 1));
  index.writeUInt32LE(MAGIC, 0);
  index.writeUInt32LE(messages.length, 8);
  encoded.forEach((pieces, message) => {
    const row = ROW_BYTES * (message + 1);
    const length = pieces.reduce((total, piece) => total + piece.length, 0);
    index.writeDoubleLE(length, row);
    index.writeUInt32LE(checksumOf(pieces), row + 8);
  });
  index.writeUInt32LE(indexChecksum(key, index), 4);
  return [index, ...encoded.flat()];
}

/** How many bytes from the start `readIndex` needs. */
export function indexBytes(head: Uint8Array): number {
  const view = Buffer.from(head.buffer, head.byteOffset, head.length);
  if (view.length < ROW_BYTES || view.readUInt32LE(0) !== MAGIC || view.readUInt32LE(8) > 2 ** 20) {
    throw new DamageError('it does not start as an exchange object');
  }
  return ROW_BYTES * (view.readUInt32LE(8) + 1);
}

export function readIndex(key: string, head: Uint8Array): MessagePlace[] {
  const size = indexBytes(head);
  if (head.length < size) throw new DamageError('it is cut short');
  const index = Buffer.from(head.buffer, head.byteOffset, size);
  if (index.readUInt32LE(4) !== indexChecksum(key, index)) {
    throw new DamageError('its index has the wrong checksum');
  }
  const places: MessagePlace[] = [];
  for (let row = ROW_BYTES, offset = size; row < size; row += ROW_BYTES) {
    const length = index.readDoubleLE(row);
    places.push({ offset, length, checksum: index.readUInt32LE(row + 8) });
    offset += length;
  }
  return places;
}

export function openMessage(place: MessagePlace, bytes: Uint8Array): unknown {
  if (bytes.length !== place.length) throw new DamageError('it is cut short');
  if (checksumOf([bytes]) !== place.checksum) throw new DamageError('its checksum is wrong');
  return decodeMessage(bytes);
}

/** The first message of an object that was read whole. */
export function readSealed(key: string, bytes: Uint8Array): unknown {
  const [place] = readIndex(key, bytes);
  return openMessage(place, bytes.subarray(place.offset, place.offset + place.length));
}
