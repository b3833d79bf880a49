import type { Command } from 'commander';

export function registerStream(program: Command): void {
  program
    .command('stream', { hidden: true })
    .description("run the RepoStream in GRAPHJOB_STREAM (a RepoStream's pod does this)")
    .option('--port <port>', 'for the dashboard and /healthz (default: 8080)', Number)
    .option('--host <address>', 'listen on this address only (default: all)')
    .action(async (flags: { port?: number; host?: string }) => {
      const { runStreamPod } = await import('../stream/pod.ts');
      await runStreamPod(flags);
    });
}
