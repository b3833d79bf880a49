import { z } from 'zod';
import { InputError } from '../../api/errors.ts';
import { repoStreamSchema, STREAM_POD, type RepoStream } from '../../api/repo-stream.ts';
import {
  STREAM_STATUS_BOUNDS,
  streamReportSchema,
  type StreamLogLine,
} from '../../api/stream-status.ts';
import { describeFailure } from '../../executor/run/failure.ts';
import type { StreamView } from '../../stream/view.ts';
import { createLog } from '../cluster/log.ts';
import { serveUntilStopped } from './until-stopped.ts';

/** A RepoStream's pod. Its log is JSON lines, from which the controller makes the status. */
export async function runStreamPod(flags: { port?: number; host?: string }): Promise<void> {
  const log = createLog();
  try {
    await serveUntilStopped({
      manifest: readManifest(),
      host: flags.host,
      port: flags.port ?? STREAM_POD.port,
      onListening: (url) => log.info({ url }, 'serving the dashboard'),
      onChange: (view) =>
        log[view.problems.length > 0 ? 'warn' : 'info'](reportLine(view), 'report'),
    });
  } catch (error) {
    const { exitCode, message: whole } = describeFailure(error);
    const message = whole.slice(0, STREAM_STATUS_BOUNDS.messageLength);
    log.error({ event: 'failed', exitCode, message } satisfies StreamLogLine, 'failed');
    process.exitCode = exitCode;
  }
}

function reportLine({ window, languages, problems }: StreamView): StreamLogLine {
  const shortened = languages.map((stats) => ({
    ...stats,
    topWords: stats.topWords.slice(0, STREAM_STATUS_BOUNDS.words),
  }));
  const report = streamReportSchema.parse({ window, languages: shortened, problems });
  return { event: 'report', report };
}

function readManifest(): RepoStream {
  const variable = STREAM_POD.manifestVariable;
  try {
    return repoStreamSchema.parse(JSON.parse(process.env[variable] ?? ''));
  } catch (error) {
    const reason =
      error instanceof z.ZodError ? z.prettifyError(error) : 'it is unset or not JSON.';
    throw new InputError(
      `${variable} must hold a RepoStream: ${reason}\nOutside a pod, use graphjob run FILE.`,
    );
  }
}
