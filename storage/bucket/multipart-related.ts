import { randomUUID } from 'node:crypto';

/** What goes around the bytes in a one-request upload to a Google API. */
export function multipartRelated(
  metadata: object,
  contentType: string,
): { type: string; opening: Buffer; closing: Buffer } {
  const boundary = randomUUID();
  const part = (type: string): string => `--${boundary}\r\nContent-Type: ${type}\r\n\r\n`;
  const description = `${part('application/json; charset=UTF-8')}${JSON.stringify(metadata)}\r\n`;
  return {
    type: `multipart/related; boundary=${boundary}`,
    opening: Buffer.from(description + part(contentType)),
    closing: Buffer.from(`\r\n--${boundary}--\r\n`),
  };
}
