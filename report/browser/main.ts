import { pageHeader } from '../look/blocks.ts';
import { element, readPageData } from '../look/dom.ts';
import type { PageData } from '../page-data.ts';
import { analysisSections } from './analyses/section.ts';
import { changesSection } from './changes.ts';
import { convergenceSection } from './convergence.ts';
import { correlationsSection } from './correlations.ts';
import { mapSection } from './map/section.ts';
import { headlineFigures, runSection, subtitle } from './overview.ts';
import { rankingSection } from './ranking.ts';
import { structureSection } from './structure.ts';

const data = readPageData<PageData>();
const map = mapSection(data);
const sections = [
  changesSection(data),
  map.section,
  rankingSection(data, map),
  structureSection(data),
  ...analysisSections(data),
  correlationsSection(data),
  convergenceSection(data),
  runSection(data),
].filter((section) => section !== undefined);
const links = sections.map((section) =>
  element('a', { href: `#${section.id}` }, section.querySelector('h2')!.textContent),
);

document.body.append(
  pageHeader('GraphJob report', data.summary.name, subtitle(data)),
  element('nav', { 'aria-label': 'Sections' }, ...links),
  element(
    'main',
    {},
    headlineFigures(data),
    ...data.summary.warnings.map((warning) => element('p', { class: 'warning' }, warning)),
    ...sections,
  ),
);
