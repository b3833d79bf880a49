import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  UploadPartCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import type { Readable } from 'node:stream';
import { byteLength, sliceBody } from '../body.ts';
import type { Attempt } from '../timers.ts';
import { contentTypeOf, md5Of, uploadStream } from './transfer.ts';

const LARGEST_REQUEST_BYTES = 5 * 10 ** 9;
const ABORT_DEADLINE_MS = 5000;

/** A create-only write: one request, or one for each part of an object too large for that. */
export async function uploadToS3(
  s3: S3Client,
  object: { Bucket: string; Key: string },
  body: readonly Uint8Array[],
  attempt: Attempt,
  partBytes = LARGEST_REQUEST_BYTES,
): Promise<void> {
  const options = { abortSignal: attempt.signal };
  const typed = { ...object, ContentType: contentTypeOf(object.Key) };
  if (byteLength(body) <= partBytes) {
    const input = { ...typed, ...payload(body, attempt), IfNoneMatch: '*' };
    await s3.send(new PutObjectCommand(input), options);
    return;
  }
  const { UploadId } = await s3.send(new CreateMultipartUploadCommand(typed), options);
  const upload = { ...object, UploadId };
  try {
    const Parts = [];
    for (let start = 0; start < byteLength(body); start += partBytes) {
      const PartNumber = start / partBytes + 1;
      const part = payload(sliceBody(body, start, start + partBytes), attempt);
      const command = new UploadPartCommand({ ...upload, ...part, PartNumber });
      Parts.push({ PartNumber, ETag: (await s3.send(command, options)).ETag });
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

function payload(
  body: readonly Uint8Array[],
  attempt: Attempt,
): { Body: Readable; ContentLength: number; ContentMD5: string } {
  const Body = uploadStream(body, attempt);
  return { Body, ContentLength: byteLength(body), ContentMD5: md5Of(body) };
}
