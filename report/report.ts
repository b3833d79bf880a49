import { makeMap, type GraphMap } from './map/map.ts';
import { PAGE_BYTES, shrinkingPageData } from './page-data.ts';
import { renderPage } from './page.ts';
import type { ReportData } from './report-data.ts';

export interface Report {
  html: string;
  /** In the order of `mapNodes`. `node` is a position in `nodes`, and `y` grows downwards. */
  map: { node: number; x: number; y: number }[];
}

export function drawReport(data: ReportData): Report {
  const map = makeMap(data);
  return {
    html: boundedPage(data, map),
    map: map.circles.map(({ x, y }, at) => ({ node: data.mapNodes[at], x, y })),
  };
}

function boundedPage(data: ReportData, map: GraphMap): string {
  for (const pageData of shrinkingPageData(data, map)) {
    const title = `${pageData.summary.name} · GraphJob report`;
    const { html } = renderPage({ bundle: 'report', title, data: pageData });
    if (Buffer.byteLength(html) <= PAGE_BYTES) return html;
  }
  throw new Error(`the report does not fit in ${PAGE_BYTES} bytes`);
}
