// Bundles the script and style of a RepoStream's dashboard.
import { bundlePage } from '../bundle-page.js';

await bundlePage('dashboard', {
  script: 'stream/dashboard/page/main.ts',
  style: 'stream/dashboard/page/dashboard.css',
});
