// Bundles the script and stylesheet of report.html.
import { bundlePage } from '../bundle-page.js';

await bundlePage('report', {
  script: 'report/browser/main.ts',
  style: 'report/browser/report.css',
});
