import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseManifest } from '../../cli/manifest/read-manifest.ts';
import { tempFolder } from '../support/temp-folder.ts';

/** The smallest GraphJob, a line each, so that tests can tell which line a message names. */
export const JOB = `apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata: { name: follows }
spec:
  edges:
    uri: edges.csv
  analyses:
    pageRank: {}
  output:
    uri: results
`;

export const CRON = `apiVersion: graphjob.io/v1alpha1
kind: CronGraphJob
metadata: { name: nightly }
spec:
  schedule: 0 3 * * *
  jobTemplate:
    spec:
      edges: { uri: edges.csv }
      analyses: { degree: {} }
      output: { uri: nightly, report: false }
`;

export const STREAM = `apiVersion: graphjob.io/v1alpha1
kind: RepoStream
metadata: { name: languages }
spec:
  languages: [Go]
  replay: { uri: recorded }
  output: { uri: windows }
`;

/** Adds line 7. */
export const withEdges = (field) => JOB.replace('edges.csv\n', () => `edges.csv\n    ${field}\n`);

/** Fills line 8. */
export const withPageRank = (fields) => JOB.replace('pageRank: {}', `pageRank: { ${fields} }`);

export const parse = (text, folder = '/jobs') => parseManifest({ name: 'job.yaml', text, folder });

export function folderWith(files) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
