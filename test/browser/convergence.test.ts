import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@jest/globals';
import { arrows, OUTPUT, runJob } from '../engine/support/job.ts';
import { useBrowser } from '../support/browser.ts';
import { tempFolder } from '../support/temp-folder.ts';

const open = useBrowser({ webgl: false });

test('PageRank and HITS each have a chart of their own rounds', async () => {
  const { store } = await runJob({
    edges: { text: arrows('1>3 1>4 2>3') },
    analyses: { pageRank: { iterations: 3 }, hits: { maxIterations: 5 } },
    output: { report: true },
  });
  const file = join(tempFolder(), 'report.html');
  writeFileSync(file, store.text(`${OUTPUT}/report.html`));
  const { page } = await open(pathToFileURL(file).href);
  expect(await page.locator('#convergence').textContent()).toMatch(
    /PageRank stopped after 3 rounds.*Change per round: HITS.*HITS: not converged after 5 rounds/s,
  );
});
