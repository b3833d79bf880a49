import { once } from 'node:events';
import { mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import open from 'open';
import { InputError } from '../../api/errors.ts';
import { REPORT } from '../../api/result-names.ts';
import type { Result } from '../../executor/publish/read-result.ts';
import { printable } from '../terminal/printable.ts';

/** An opener fails at once or not at all; a browser that it starts may run for hours. */
const OPENER_MS = 1500;

export async function openReport(result: Result, tempDir: string): Promise<void> {
  if (!result.summary.files.includes(REPORT)) {
    throw new InputError(
      `the result in ${result.uri} has no report; run the job again with --overwrite, and without output.report: false or --no-report`,
    );
  }
  const bytes = await result.file(REPORT);
  // A result that is not yet in place may have an earlier one's report beside it.
  const local =
    isAbsolute(result.uri) &&
    (await readFile(join(result.uri, REPORT)).catch(() => undefined))?.equals(bytes);
  // The copy outlives this command, since the browser reads it later.
  const path = join(local ? result.uri : await mkdtemp(join(tempDir, 'graphjob-report-')), REPORT);
  if (!local) await writeFile(path, bytes);

  console.error(`Opening ${printable(path)}`);
  const opener = await open(pathToFileURL(path).href);
  const [exitCode] = await Promise.race([once(opener, 'exit'), sleep(OPENER_MS, [0])]);
  if ((opener.exitCode ?? exitCode) !== 0) {
    throw new Error(`no browser could be started; open ${path} yourself`);
  }
}
