import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { registerCleanup } from './commands/cleanup.ts';
import { registerExecutor } from './commands/executor.ts';
import { registerGenerate } from './commands/generate.ts';
import { registerOperator } from './commands/operator.ts';
import { registerRun } from './commands/run.ts';
import { registerShow } from './commands/show.ts';
import { registerStream } from './commands/stream.ts';
import { registerValidate } from './commands/validate.ts';
import { printableLines } from './terminal/printable.ts';

const EXAMPLES = `
Examples:
  graphjob run follows.csv           rank an edge list, with no manifest
  graphjob run job.yaml              run the manifest that kubectl would apply
  graphjob validate job.yaml         check it without running it
  graphjob show out/follows --open   open the report of a finished run

Exit codes: 0 success, 2 a fault in the input, 1 anything else.`;

const program = new Command('graphjob')
  .description(manifest.description)
  .version(manifest.version)
  .addHelpText('after', EXAMPLES)
  .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
  .exitOverride();

registerRun(program);
registerValidate(program);
registerShow(program);
registerGenerate(program);
registerStream(program);
registerOperator(program);
registerExecutor(program);
registerCleanup(program);

async function reportFailure(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const { describeFailure } = await import('../executor/run/failure.ts');
  const { exitCode, message } = describeFailure(error);
  process.stderr.write(`error: ${printableLines(message)}\n`);
  return exitCode;
}

// A reader that has seen enough, such as `head`, must not fail a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = await reportFailure(error);
}
