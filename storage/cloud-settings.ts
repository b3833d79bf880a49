import type { RetryOptions } from './retry.ts';

export interface ProxySettings {
  /** As in `HTTPS_PROXY`. */
  url: string;
  /** As in `NO_PROXY`. */
  exempt?: string;
}

/** How every cloud client reaches its service. */
export interface CloudSettings {
  proxy?: ProxySettings;
  /** Missing credentials are waited for, as a pod can start before its node's identity agent. */
  lateCredentials?: boolean;
  retry?: RetryOptions;
}
