/** What the controller and the `executor` and `cleanup` commands agree on. */

export const EXIT_CODES = {
  /** Never retried. */
  badInput: 2,
  /** After SIGTERM. Being told to stop is no fault of the run, so it uses no retry. */
  stopped: 143,
} as const;

/** The kubelet keeps no more of a termination message. */
export const TERMINATION_MESSAGE_BYTES = 4096;

/** An executor logs at least this often, and says so in each line, so that silence means a hang. */
export const PULSE_SECONDS = 30;

const RUN_VARIABLE = 'GRAPHJOB_RUN';

/** Linux refuses a variable over 128 KiB. This many characters fit, at four bytes each. */
const PIECES = /.{1,30000}/gsu;

/** JSON that Kubernetes passes on unchanged: it would expand `$(NAME)` and `$$`. */
export function unexpandableJson(value: object): string {
  return JSON.stringify(value).replaceAll('$', '\\u0024');
}

export function runToVariables(run: object): { name: string; value: string }[] {
  const pieces = unexpandableJson(run).match(PIECES)!;
  return pieces.map((value, index) => ({ name: `${RUN_VARIABLE}_${index}`, value }));
}

export function runFromVariables(variables: Record<string, string | undefined>): unknown {
  let json = '';
  for (let index = 0; variables[`${RUN_VARIABLE}_${index}`] !== undefined; index++) {
    json += variables[`${RUN_VARIABLE}_${index}`];
  }
  return json === '' ? undefined : JSON.parse(json);
}
