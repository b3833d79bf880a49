// Changes the engine's source as it is loaded: to put in the stand-ins, and to take out a safeguard
// so as to show that the simulation notices.
import { registerHooks } from 'node:module';

const STAND_INS = JSON.stringify(new URL('stand-ins.ts', import.meta.url).href);
const STOOD_IN_FOR = [
  'executor/bigquery/load.ts',
  'executor/publish/formats/parquet.ts',
  'executor/run/local-process.ts',
];

/** Each is a list of edits: a file in `executor/run/`, what it says, and what it is to say. */
export const SAFEGUARDS = {
  'commit-first': [['commit.ts', 'await createJson(output, key, commit)', 'true']],
  'keep-commit': [['clean-up.ts', 'hasCommitted(survey, run.id)', 'false']],
  'overwrite-now': [
    ['admission.ts', 'await checkRight(request, survey, holder.fingerprint)', 'undefined'],
    ['result-files.ts', '!run.spec.output.overwrite', 'false'],
  ],
  'every-process': [['claims.ts', '.every(({ local })', '.slice(-1).every(({ local })']],
  'remember-runs': [
    ['admission.ts', '[current, holder].find', '[holder].find'],
    ['output-survey.ts', 'summary.supersedes?.includes(runId)', 'false'],
  ],
  flush: [['places.ts', 'durable: true', 'durable: false']],
};

export function substitute(without) {
  const edits = without === undefined ? [] : SAFEGUARDS[without];
  if (edits === undefined) throw new Error(`choose one of ${Object.keys(SAFEGUARDS).join(', ')}`);
  registerHooks({
    load(url, context, next) {
      const loaded = next(url, context);
      if (STOOD_IN_FOR.some((file) => url.endsWith(`/${file}`))) {
        return { ...loaded, source: `export * from ${STAND_INS};` };
      }
      for (const [file, from, to] of edits) {
        if (!url.endsWith(`/executor/run/${file}`)) continue;
        if (!String(loaded.source).includes(from)) throw new Error(`${file} has no ${from}`);
        loaded.source = String(loaded.source).replace(from, to);
      }
      return loaded;
    },
  });
}
