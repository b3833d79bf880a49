import type { Command } from 'commander';

export function registerCleanup(program: Command): void {
  program
    .command('cleanup', { hidden: true })
    .description("remove a failed or deleted GraphJob's scratch (the controller starts this)")
    .action(async () => {
      const [{ runInPod }, { cleanUpRun }, { readMachine }] = await Promise.all([
        import('../cluster/pod.ts'),
        import('../../executor/run/clean-up.ts'),
        import('../machine.ts'),
      ]);
      await runInPod(async (run, log) => {
        await cleanUpRun(run, readMachine());
        log.info({ job: run.name, run: run.id }, "removed the run's scratch");
      });
    });
}
