import { formatNumber, inWords } from '../../../api/wording.ts';
import { measuresShown, type FindingOf } from '../../findings.ts';
import { card } from '../../look/blocks.ts';
import { element } from '../../look/dom.ts';
import type { PageData } from '../../page-data.ts';
import type { PairSample } from '../../report-data.ts';
import { nameOf } from '../names.ts';

export function pairsCard({ name, output }: FindingOf<'pairs'>, data: PageData): HTMLElement {
  const { graph } = data.summary;
  const measures = measuresShown(output, graph);
  const clipped = (text: string): HTMLElement =>
    element('bdi', { class: 'clipped', title: text }, text);

  function chip(partner: PairSample['partners'][number]): HTMLElement {
    const figures = measures.map(({ key, title, phrase }) => {
      const value = partner.measures[key];
      return phrase?.(value, graph) ?? `${title} ${formatNumber(value)}`;
    });
    // There is room for one figure, and the order of the list already tells of the first.
    const note = element('span', { class: 'note' }, figures.at(-1));
    return element(
      'li',
      { class: 'chip', title: figures.join(', ') },
      clipped(nameOf(partner)),
      note,
    );
  }

  const rows = (data.samples[name] ?? []).map((node) =>
    element('li', {}, clipped(nameOf(node)), element('ol', {}, ...node.partners.map(chip))),
  );
  return rows.length === 0
    ? card('A sample', `${inWords(output.absent)}.`)
    : card(
        'A sample',
        'The start of the lists of a few top nodes.',
        element('ul', { class: 'pairs' }, ...rows),
      );
}
