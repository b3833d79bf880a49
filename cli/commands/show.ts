import type { Command } from 'commander';
import type { ShowOptions } from '../show/show-result.ts';

const EXAMPLES = `
Examples:
  graphjob show out/follows
  graphjob show gs://bucket/results/followers --node alice
  graphjob show s3://bucket/results/followers --open`;

export function registerShow(program: Command): void {
  program
    .command('show')
    .description('print a finished result, look up a node or open the report')
    .argument('<uri>', "a run's output: a folder, gs:// or s3://")
    .option('--node <id>', 'what each analysis found for one node')
    .option('--open', 'open report.html in the browser')
    .option('--json', 'print JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (uri: string, options: ShowOptions) => {
      const { showResult } = await import('../show/show-result.ts');
      await showResult(uri, options);
    });
}
