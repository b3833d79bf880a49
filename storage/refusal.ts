// What a cloud service, or the source of its credentials, said when a request failed.

/** Why a request failed. It has no status if no answer came. */
export interface Refusal {
  status?: number;
  message: string;
  cause?:
    | 'no-bucket'
    /** None were found, or they have expired. */
    | 'no-credentials'
    /** They, or the request for them, were turned down. */
    | 'bad-credentials'
    /** The request's own condition did not hold. */
    | 'condition'
    | 'full'
    | 'passing';
  /** In place of the usual advice. */
  remedy?: string;
}

/** No credentials could be had, so the service itself was never asked. */
export class SignInFailure extends Error {
  override readonly name = 'SignInFailure';
  readonly refusal: Refusal;

  constructor(refusal: Refusal) {
    super(refusal.message);
    this.refusal = refusal;
  }
}

export function isPassingStatus(status?: number): boolean {
  if (status === undefined || status === 408 || status === 429) return true;
  return status >= 500 && status !== 501 && status !== 507;
}

/** The service's own words, on one line. */
export function wordsOf({ status, message }: Refusal): string {
  const words = message.replace(/\s+/g, ' ').trim().replace(/\.$/, '').slice(0, 600);
  return status === undefined ? words : `HTTP ${status}: ${words}`;
}

/** Nothing unless the refusal is about credentials. */
export function aboutCredentials(
  refusal: Refusal,
  signIn: string,
  lateCredentials = false,
): { passing: boolean; reason: string } | undefined {
  const { status, cause, remedy = signIn } = refusal;
  if (cause !== 'no-credentials' && cause !== 'bad-credentials' && status !== 401) return undefined;
  return {
    passing: lateCredentials && cause !== 'bad-credentials',
    reason: `no valid credentials (${wordsOf(refusal)}). ${remedy}`,
  };
}
