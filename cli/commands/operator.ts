import { InvalidArgumentError, Option, type Command } from 'commander';
import type { OperatorFlags } from '../cluster/operator.ts';
import { parsePort } from '../port.ts';

function parseSeconds(text: string): number {
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of seconds from 1 to 9999.');
}

export function registerOperator(program: Command): void {
  program
    .command('operator')
    .description('run the Kubernetes controller (the Helm chart does this)')
    .requiredOption('--image <image>', 'the image that executors run')
    .addOption(
      new Option('--image-pull-policy <policy>', 'when to pull it').choices([
        'Always',
        'IfNotPresent',
        'Never',
      ]),
    )
    .option('--image-pull-secret <name...>', "Secrets to pull it with, in each job's namespace")
    .option('--executor-defaults <json>', "pod settings to lay under every job's executors")
    .option('--no-fs-group', 'never give a pod an fsGroup: the platform assigns one')
    .option('--namespace <namespace...>', 'serve only these namespaces (default: all)')
    .requiredOption('--lease-namespace <namespace>', 'where the Lease for leader election is')
    .option('--lease-name <name>', 'the name of that Lease', 'graphjob')
    .option(
      '--lease-seconds <seconds>',
      'how long standbys wait for a silent leader',
      parseSeconds,
      15,
    )
    .option(
      '--renew-seconds <seconds>',
      'how long a leader goes on without renewing',
      parseSeconds,
      10,
    )
    .option('--retry-seconds <seconds>', 'the time between tries for the Lease', parseSeconds, 2)
    .option('--port <port>', 'for /healthz, /readyz and /metrics', parsePort, 8080)
    .option('--host <address>', 'listen on this address only (default: all)')
    .addOption(
      new Option('--log-level <level>', 'the least severe level to log')
        .choices(['trace', 'debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .action(async (flags: OperatorFlags) => {
      const { serveOperator } = await import('../cluster/operator.ts');
      await serveOperator(flags);
    });
}
