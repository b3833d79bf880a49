import type { RepoStream, RepoStreamSpec } from '../api/repo-stream.ts';
import { SEARCHES_PER_MINUTE } from '../stream/search/rate-limit.ts';
import type { StreamView } from '../stream/view.ts';
import { readToken, serveUntilStopped } from './stream/until-stopped.ts';
import { windowTable } from './stream/window-table.ts';
import { lookOf } from './terminal/look.ts';
import { printable } from './terminal/printable.ts';

/** Runs a RepoStream in a terminal: a table, or with `json` a line, for each window. */
export async function runStream(
  manifest: RepoStream,
  { port, host = '127.0.0.1', json = false }: { port?: number; host?: string; json?: boolean },
): Promise<void> {
  let shown: StreamView | undefined;

  function show(view: StreamView): void {
    if (view.window && !shown) tell(`Resuming after window ${view.window.number}.`);
    else if (view.window && view.window.number !== shown?.window?.number) printWindow(view, json);
    if (!shown) tell(`The next window closes in ${Math.max(0, view.nextWindowInSeconds)} s.`);
    for (const { message } of view.problems) {
      if (!shown?.problems.some((told) => told.message === message)) warn(message);
    }
    shown = view;
  }

  function greet(url: string): void {
    tell(`Dashboard: ${url}`);
    tell(`Windows are written under ${manifest.spec.output.uri}. Ctrl-C stops the stream.`);
    const { replay, github } = manifest.spec;
    if (!replay && !github?.includeForks)
      tell('Forks are left out; github.includeForks counts them.');
    warnOfSlowPolls(manifest.spec);
  }

  await serveUntilStopped({ manifest, host, port, onListening: greet, onChange: show });
}

function printWindow(view: StreamView, json: boolean): void {
  if (!json) return console.log(windowTable(view, lookOf(process.stdout)).join('\n'));
  const { name, window, problems } = view;
  const languages = view.languages.map((stats) => ({ ...stats, history: undefined }));
  console.log(printable(JSON.stringify({ name, window, languages, problems })));
}

function warnOfSlowPolls({ replay, languages, pollSeconds }: RepoStreamSpec): void {
  const wanted = Math.ceil((languages.length * 60) / pollSeconds);
  const { withToken, withoutToken } = SEARCHES_PER_MINUTE;
  const allowed = readToken() ? withToken : withoutToken;
  if (replay || wanted <= allowed) return;
  const remedy = readToken() ? '' : ` With GITHUB_TOKEN set it allows ${withToken}.`;
  warn(
    `Polls may be skipped: they need ${wanted} searches a minute, and github.com allows ${allowed}.${remedy}`,
  );
}

function tell(line: string): void {
  console.error(printable(line));
}

function warn(message: string): void {
  console.error(`${lookOf(process.stderr).paint('yellow', 'warning:')} ${printable(message)}`);
}
