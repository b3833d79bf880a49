import { SignInFailure } from '../refusal.ts';
import type { BucketApi } from './bucket-api.ts';

const NOT_PUBLIC = [400, 401, 403];

/** Reads without credentials when there are none. If that is denied, their lack is the fault. */
export function withPublicReads(signed: BucketApi, anonymous: BucketApi): BucketApi {
  // Looking for credentials that are not there takes seconds, so it is not done for every read.
  let lacking: SignInFailure | undefined;

  async function read<Reply>(request: (api: BucketApi) => Promise<Reply>): Promise<Reply> {
    let failure = lacking;
    if (!failure) {
      try {
        return await request(signed);
      } catch (error) {
        if (!(error instanceof SignInFailure)) throw error;
        failure = lacking = error;
      }
    }
    try {
      return await request(anonymous);
    } catch (error) {
      if (!NOT_PUBLIC.includes(anonymous.understand(error).status ?? 0)) throw error;
      lacking = undefined;
      throw failure;
    }
  }

  return {
    ...signed,
    get: (...args) => read((api) => api.get(...args)),
    head: (...args) => read((api) => api.head(...args)),
    list: (...args) => read((api) => api.list(...args)),
  };
}
