import type { Command } from 'commander';

export function registerExecutor(program: Command): void {
  program
    .command('executor', { hidden: true })
    .description("be one of a GraphJob's executors (the controller starts these)")
    .action(async () => {
      const { serveExecutor } = await import('../cluster/executor.ts');
      await serveExecutor();
    });
  program
    .command('summary', { hidden: true })
    .description("fetch a finished GraphJob's summary (the controller starts this)")
    .action(async () => {
      const { serveSummary } = await import('../cluster/executor.ts');
      await serveSummary();
    });
}
