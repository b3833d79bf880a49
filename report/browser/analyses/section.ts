import { findingsOf, type Finding } from '../../findings.ts';
import { section } from '../../look/blocks.ts';
import { element, type Child } from '../../look/dom.ts';
import type { PageData } from '../../page-data.ts';
import { groupsCards } from './groups.ts';
import { pairsCard } from './pairs.ts';
import { valuesCards } from './values.ts';

/** A section for each analysis, by the shape of its output, unless it has charts of its own. */
export function analysisSections(data: PageData): HTMLElement[] {
  return findingsOf(data.summary)
    .filter(({ shape, output }) => shape !== 'values' || !output.ownChart)
    .map((finding) => {
      const { name, title, note, meaning } = finding;
      const made = section(name, title, ...cardsOf(finding, data));
      const figures = note && `${note[0].toUpperCase()}${note.slice(1)}.`;
      const text = [figures, meaning].filter(Boolean).join(' ');
      if (text) made.firstElementChild!.after(element('p', { class: 'note' }, text));
      return made;
    });
}

function cardsOf(finding: Finding, data: PageData): Child[] {
  if (finding.shape === 'values') return valuesCards(finding, data);
  return finding.shape === 'groups' ? groupsCards(finding, data) : [pairsCard(finding, data)];
}
