import { card, section } from '../look/blocks.ts';
import { element } from '../look/dom.ts';
import { counted, formatNumber } from '../look/format.ts';
import type { PageData } from '../page-data.ts';
import { nameOf } from './names.ts';

export function recommendationsSection(data: PageData): HTMLElement | undefined {
  const totals = data.summary.recommendations;
  if (!totals) return undefined;
  const clipped = (name: string): HTMLElement =>
    element('bdi', { class: 'clipped', title: name }, name);
  const rows = (data.recommendations ?? []).map((node) => {
    const offers = node.recommended.map((offer) =>
      element(
        'li',
        { class: 'chip', title: `PageRank ${formatNumber(offer.score)}` },
        clipped(nameOf(offer)),
        element('span', { class: 'note' }, counted(offer.hops, 'hop')),
      ),
    );
    const none = offers.length === 0 && element('li', { class: 'note' }, 'Nothing within reach');
    return element('li', {}, clipped(nameOf(node)), element('ol', {}, ...offers, none));
  });
  return section(
    'recommendations',
    'Recommendations',
    card(
      'A sample',
      `The highest-ranked nodes within reach of each. In all, ${counted(totals.rows, 'recommendation')} for ${counted(totals.nodes, 'node')}.`,
      element('ul', { class: 'recommendations' }, ...rows),
    ),
  );
}
