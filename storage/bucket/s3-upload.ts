import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  UploadPartCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import type { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import { byteLength, sliceBody } from '../body.ts';
import type { Attempt } from '../timers.ts';
import { contentTypeOf, md5Of, uploadStream } from './transfer.ts';

interface Payload {
  Body: Readable;
  ContentLength: number;
  ContentMD5?: string;
  ChecksumCRC32?: string;
}

const LARGEST_REQUEST_BYTES = 5 * 10 ** 9;
const ABORT_DEADLINE_MS = 5000;

/** As S3 Express One Zone has. AWS keeps the suffix for them. */
export function isDirectoryBucket(bucket: string): boolean {
  return bucket.endsWith('--x-s3');
}

/** A create-only write: one request, or one for each part of an object too large for that. */
export async function uploadToS3(
  s3: S3Client,
  object: { Bucket: string; Key: string; RequestPayer?: 'requester' },
  body: readonly Uint8Array[],
  attempt: Attempt,
  partBytes = LARGEST_REQUEST_BYTES,
): Promise<void> {
  const options = { abortSignal: attempt.signal };
  // A directory bucket takes no Content-MD5.
  const ChecksumAlgorithm = isDirectoryBucket(object.Bucket) ? 'CRC32' : undefined;
  const payload = (bytes: readonly Uint8Array[]): Payload => ({
    Body: uploadStream(bytes, attempt),
    ContentLength: byteLength(bytes),
    ...(ChecksumAlgorithm ? { ChecksumCRC32: crc32Of(bytes) } : { ContentMD5: md5Of(bytes) }),
  });
  const typed = { ...object, ContentType: contentTypeOf(object.Key) };
  if (byteLength(body) <= partBytes) {
    const input = { ...typed, ...payload(body), IfNoneMatch: '*' };
    await s3.send(new PutObjectCommand(input), options);
    return;
  }
  const begin = new CreateMultipartUploadCommand({ ...typed, ChecksumAlgorithm });
  const { UploadId } = await s3.send(begin, options);
  const upload = { ...object, UploadId };
  try {
    const Parts = [];
    for (let start = 0; start < byteLength(body); start += partBytes) {
      const PartNumber = start / partBytes + 1;
      const part = payload(sliceBody(body, start, start + partBytes));
      const command = new UploadPartCommand({ ...upload, ...part, PartNumber });
      const { ETag } = await s3.send(command, options);
      Parts.push({ PartNumber, ETag, ChecksumCRC32: part.ChecksumCRC32 });
    }
    const input = { ...upload, MultipartUpload: { Parts }, IfNoneMatch: '*' };
    await s3.send(new CompleteMultipartUploadCommand(input), options);
  } catch (error) {
    // Unfinished parts are billed. The first error is the one to report, whatever this does.
    const abortSignal = AbortSignal.timeout(ABORT_DEADLINE_MS);
    await Promise.allSettled([s3.send(new AbortMultipartUploadCommand(upload), { abortSignal })]);
    throw error;
  }
}

function crc32Of(body: readonly Uint8Array[]): string {
  const bytes = Buffer.alloc(4);
  // zlib starts again from zero at a piece that has no memory behind it.
  bytes.writeUInt32BE(body.reduce((sum, piece) => (piece.length ? crc32(piece, sum) : sum), 0));
  return bytes.toString('base64');
}
