import { crc32 } from 'node:zlib';
import { forward, serve } from './loopback.ts';

export const DIRECTORY_BUCKET = 'bucket--use1-az4--x-s3';

const SESSION = `<CreateSessionResult><Credentials><SessionToken>session</SessionToken>
  <SecretAccessKey>test</SecretAccessKey><AccessKeyId>test</AccessKeyId>
  <Expiration>2100-01-01T00:00:00Z</Expiration></Credentials></CreateSessionResult>`;

function brokenRule({ method, headers, body }, prefix) {
  if (headers['x-amz-s3session-token'] !== 'session') return 'A session is needed';
  if (prefix && !prefix.endsWith('/')) return 'A prefix must end in the delimiter';
  if (headers['content-md5']) return 'Content-MD5 is not supported';
  if (method !== 'PUT') return undefined;
  const sent = Buffer.from(headers['x-amz-checksum-crc32'] ?? 'AAAAAA==', 'base64').readUInt32BE();
  return sent === crc32(body) ? undefined : 'The CRC32 did not match';
}

/** Stands in front of the S3 server's bucket, and adds the rules of a directory bucket. */
export async function startDirectoryBucket(s3) {
  const listed = [];
  const server = await serve(async (request, response) => {
    const { searchParams } = new URL(request.url, s3.endpoint);
    if (searchParams.has('session')) return response.end(SESSION);
    const prefix = searchParams.get('prefix');
    const broken = brokenRule(request, prefix);
    if (broken) {
      return response
        .writeHead(400)
        .end(`<Error><Code>InvalidRequest</Code><Message>${broken}</Message></Error>`);
    }
    if (prefix) listed.push(prefix);
    // The client doubles the slash after such a bucket's name when the endpoint is an address.
    const url = request.url.replace(`${DIRECTORY_BUCKET}/`, 'bucket');
    const { status, headers, body } = await forward(s3.endpoint, { ...request, url });
    return response.writeHead(status, headers).end(body);
  });
  return { ...server, listed };
}
