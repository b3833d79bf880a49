import type { Command } from 'commander';
import { InputError } from '../../api/errors.ts';
import { printable } from '../terminal/printable.ts';

const EXAMPLES = `
Examples:
  graphjob validate job.yaml
  graphjob validate jobs/*.yaml
  kubectl get graphjob followers -o yaml | graphjob validate -`;

export function registerValidate(program: Command): void {
  program
    .command('validate')
    .description('check manifests without running them or reading their data')
    .argument('<files...>', 'manifests, or - for standard input')
    .addHelpText('after', EXAMPLES)
    .action(validate);
}

async function validate(files: string[]): Promise<void> {
  const { readMachine } = await import('../machine.ts');
  const { readManifestFile } = await import('../manifest/manifest-file.ts');
  const { parseManifest } = await import('../manifest/read-manifest.ts');
  const { storage } = readMachine();
  const faults: string[] = [];
  for (const file of files) {
    try {
      const { resources, skipped } = parseManifest(await readManifestFile(file, storage));
      const lines = [
        ...resources.map(({ kind, metadata }) => `${kind} ${metadata.name} is valid`),
        ...skipped.map((object) => `${object} is not ours to check`),
      ];
      for (const line of lines) console.log(printable(`${file}: ${line}`));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.message);
    }
  }
  if (faults.length > 0) throw new InputError(faults.join('\n'));
}
