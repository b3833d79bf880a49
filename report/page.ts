import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

export interface PageOptions {
  /** The name given to `bundlePage` at build time. */
  bundle: string;
  title: string;
  /** What the script gets from `readPageData()`. */
  data?: unknown;
  /** Lets the script fetch from the server that sent the page. Otherwise no request can leave. */
  callsOwnServer?: boolean;
}

export interface Page {
  html: string;
  /** The page carries this itself; a server can also send it as a header. */
  contentSecurityPolicy: string;
}

/** One HTML file that holds its script, style and data, and may run or load nothing else. */
export function renderPage({ bundle, title, data = null, callsOwnServer }: PageOptions): Page {
  const script = readAsset(`${bundle}.page.js`);
  const style = readAsset(`${bundle}.page.css`);
  const contentSecurityPolicy = [
    "default-src 'none'",
    `script-src ${hashSource(script)}`,
    `style-src ${hashSource(style)}`,
    'img-src data:',
    ...(callsOwnServer ? ["connect-src 'self'"] : []),
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${contentSecurityPolicy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This page draws itself with JavaScript. Save it and open it in a browser.</noscript>
<script type="application/json" id="page-data">${embeddedJson(data)}</script>
<script>${script}</script>
</body>
</html>
`;
  return { html, contentSecurityPolicy };
}

/** JSON without a `<`, so that no text in it can close its element or open a comment. */
function embeddedJson(data: unknown): string {
  return JSON.stringify(data).replaceAll('<', '\\u003c');
}

function readAsset(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`#dist/${name}`), 'utf8');
}

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
