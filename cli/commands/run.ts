import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { InputError } from '../../api/errors.ts';
import { parsePort } from '../port.ts';
import { ExecutorPool } from '../run/executor-pool.ts';
import type { RunOptions } from '../run/run-file.ts';
import { addSpecFlags } from '../run/spec-flags.ts';

const EXAMPLES = `
With a manifest, a flag replaces the field that it stands for.

Examples:
  graphjob run follows.csv
  graphjob run roads.txt.gz --undirected --weight 3 --analyses pageRank --top 25
  graphjob run follows.csv --analyses distances --set 'analyses.distances.from=["alice"]'
  graphjob run 'gs://bucket/follows/*.csv' --nodes users.csv --label name
  graphjob run job.yaml --executors 8 --output results --overwrite
  graphjob run job.yaml --dry-run
  graphjob run stream.yaml --port 8080`;

/** Started before the manifest says how many are wanted, so not one for each of many cores. */
const MOST_SPARE_PROCESSES = 4;

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a manifest, or analyse an edge list, on this machine')
    .argument('<file>', 'a manifest (- for standard input), or edges: a file, folder, glob or URI')
    .allowExcessArguments()
    .addHelpText('after', EXAMPLES);

  const overrides = addSpecFlags(command);
  command
    .optionsGroup('Running:')
    .option('--memory <size>', 'the most that the whole run may hold, as in 2Gi (default: all)')
    .option('--json', 'print summary.json alone on standard output')
    .option('--dry-run', 'show what would be read and scanned; write nothing')
    .option('--port <port>', "port of a RepoStream's dashboard", parsePort)
    .option('--host <address>', 'its address (default: this machine only)')
    .helpOption('-h, --help', 'show this help')
    .action((file: string, options: Omit<RunOptions, 'overrides'>) => {
      if (command.args.length > 1) {
        throw new InputError(
          `run takes one file, not ${command.args.length}; to read several edge files, name their folder or put the glob in quotes`,
        );
      }
      return run(file, { ...options, overrides });
    });
}

async function run(file: string, options: RunOptions): Promise<void> {
  // A limit may allow fewer executors than cores, and a spare process would count against it.
  const limited = options.memory !== undefined;
  const cores = limited ? 1 : availableParallelism();
  const asked = Number(options.overrides.get('executors.count')?.value) || cores;
  const spare = options.dryRun ? 0 : Math.min(asked, MOST_SPARE_PROCESSES);
  const pool = new ExecutorPool(spare, { limited });
  try {
    const { runFile } = await import('../run/run-file.ts');
    await runFile(file, options, pool);
  } finally {
    await pool.killAll();
  }
}
