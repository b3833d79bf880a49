// One executor of a laptop run: the code that a pod runs, reporting to its parent instead of a log.
import { rmSync } from 'node:fs';
import module from 'node:module';
import { tuneRuntime } from '../tune-runtime.ts';
import type { Assignment, Report } from './messages.ts';

function send(report: Report): Promise<unknown> {
  return new Promise((sent) => process.send?.(report, sent));
}

function dieWithParent(tempDir: string): void {
  try {
    rmSync(tempDir, { recursive: true, force: true });
  } finally {
    // `process.exit` would wait for native work in other threads.
    process.kill(process.pid, 'SIGKILL');
  }
}

// Ctrl-C reaches the whole process group, and what follows is the parent's decision.
process.on('SIGINT', () => {});
module.enableCompileCache?.();

const [
  { run, index, tempDir, memoryBytes },
  { runExecutor },
  { describeFailure },
  { readMachine },
] = await Promise.all([
  new Promise<Assignment>((assigned) => process.once('message', assigned)),
  import('../../executor/run/executor.ts'),
  import('../../executor/run/failure.ts'),
  import('../machine.ts'),
]);

tuneRuntime();
if (!process.connected) dieWithParent(tempDir);
process.on('disconnect', () => dieWithParent(tempDir));

let lastReport: Promise<unknown> | undefined;
try {
  const machine = {
    ...readMachine({ sharedBy: run.executors }),
    tempDir,
    memoryBytes,
    sharesMemory: true,
  };
  await runExecutor({ run, index, machine, onEvent: (event) => void (lastReport = send(event)) });
} catch (error) {
  const failure = describeFailure(error);
  process.exitCode = failure.exitCode;
  lastReport = send({ event: 'failed', ...failure });
}
await lastReport;
process.exit();
