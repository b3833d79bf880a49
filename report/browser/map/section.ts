import { section } from '../../look/blocks.ts';
import { button, element, fill } from '../../look/dom.ts';
import type { PageData } from '../../page-data.ts';
import type { ReportNode } from '../../report-data.ts';
import { colouringsOf } from './colourings.ts';
import { describePlace, groupList, mapKey, neighbourList } from './panel.ts';
import { readNetwork, type Place } from './places.ts';
import { searchBox } from './search.ts';
import { Stage } from './stage.ts';

export interface MapSection {
  section: HTMLElement;
  has(node: ReportNode): boolean;
  /** Scrolls to the map and lights up the node. */
  reveal(node: ReportNode): void;
}

const COLUMNS_IN_TIP = 4;

export function mapSection(data: PageData): MapSection {
  const network = readNetwork(data);
  const placeOf = new Map(network.places.map((place) => [place.node, place]));
  const colourings = colouringsOf(data, network.places);
  const choice = element(
    'select',
    { 'aria-label': 'Colour by' },
    ...colourings.map(({ name }) => element('option', {}, `Colour by ${name}`)),
  );
  const panel = element('div', { class: 'map-panel', tabindex: '-1', 'aria-live': 'polite' });
  const stage = new Stage({
    network,
    focus: { colouring: colourings[0] },
    describe: (place) => describePlace(data, place, COLUMNS_IN_TIP),
    onPick: select,
  });

  function select(selected?: Place): void {
    const colouring = colourings[choice.selectedIndex];
    // What holds the keyboard's focus is about to be replaced.
    if (panel.contains(document.activeElement)) panel.focus({ preventScroll: true });
    if (selected) {
      fill(
        panel,
        button({ class: 'plain link' }, () => select(), '← All nodes'),
        ...describePlace(data, selected, Infinity),
        ...neighbourList(data, selected, colouring, visit),
      );
    } else {
      fill(panel, ...groupList(colouring, (group) => stage.show({ colouring, group })));
    }
    panel.scrollTop = 0;
    stage.show({ colouring, selected });
  }

  function visit(place: Place): void {
    select(place);
    stage.approach();
  }

  const controls = element(
    'div',
    { class: 'map-controls' },
    searchBox(network.places, visit),
    colourings.length > 1 && choice,
  );
  const frame = element(
    'div',
    { class: 'card wide map' },
    controls,
    stage.root,
    panel,
    mapKey(data),
  );
  choice.addEventListener('change', () => select());
  frame.addEventListener('keydown', ({ key }) => key === 'Escape' && select());
  select();
  return {
    section: section('map', 'Map', frame),
    has: (node) => placeOf.has(node),
    reveal(node) {
      visit(placeOf.get(node)!);
      panel.focus({ preventScroll: true });
      frame.scrollIntoView({ block: 'center' });
    },
  };
}
