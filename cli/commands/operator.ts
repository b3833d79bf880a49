import { Option, type Command } from 'commander';
import type { OperatorFlags } from '../cluster/operator.ts';
import { parsePort } from '../port.ts';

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
    .option('--namespace <namespace...>', 'serve only these namespaces (default: all)')
    .requiredOption('--lease-namespace <namespace>', 'where the Lease for leader election is')
    .option('--lease-name <name>', 'the name of that Lease', 'graphjob')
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
