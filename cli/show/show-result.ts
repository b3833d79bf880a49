import { openResult } from '../../executor/publish/read-result.ts';
import { readMachine } from '../machine.ts';
import { printJson } from '../terminal/json.ts';
import { lookOf } from '../terminal/look.ts';
import { viewNode } from '../terminal/node-view.ts';
import { viewSummary } from '../terminal/summary-view.ts';
import { findNode } from './find-node.ts';

export interface ShowOptions {
  node?: string;
  open?: boolean;
  json?: boolean;
}

export async function showResult(uri: string, { node, open, json }: ShowOptions): Promise<void> {
  const machine = readMachine();
  // `run` prints the report's path, and a shell completes the summary's.
  const folder = uri.replace(/(^|\/)(summary\.json|report\.html)$/, '') || '.';
  const result = await openResult(folder, machine);
  const look = lookOf(process.stdout);
  if (node !== undefined) {
    const found = await findNode(result, node);
    if (json) printJson(found);
    else console.log(found.map((each) => viewNode(each, result.summary, look)).join('\n\n'));
  } else if (json) {
    printJson(result.summary);
  } else if (!open) {
    console.log(viewSummary(result.summary, result.uri, look));
  }
  if (open) {
    const { openReport } = await import('./open-report.ts');
    await openReport(result, machine.tempDir);
  }
}
