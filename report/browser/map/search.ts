import { formatCount } from '../../../api/wording.ts';
import { element, fill } from '../../look/dom.ts';
import { folded, nameOf } from '../names.ts';
import type { Place } from './places.ts';

const SUGGESTIONS = 8;

/** A combobox over the ids and labels on the map. */
export function searchBox(places: Place[], onChoose: (place: Place) => void): HTMLElement {
  const input = element('input', {
    type: 'search',
    placeholder: 'Find a node',
    autocomplete: 'off',
    role: 'combobox',
    'aria-label': 'Find a node on the map',
    'aria-controls': 'map-suggestions',
    'aria-autocomplete': 'list',
  });
  const list = element('ul', {
    id: 'map-suggestions',
    role: 'listbox',
    'aria-label': 'Matches',
    tabindex: '-1',
  });
  let found: Place[] = [];
  let active = 0;

  function show(open: boolean): void {
    const options = found.map((place, at) => {
      const { kind, rank } = place.node;
      const option = element(
        'li',
        { id: `map-suggestion-${at}`, role: 'option', 'aria-selected': String(at === active) },
        element('bdi', { class: 'clipped' }, nameOf(place.node)),
        element('span', { class: 'note clipped' }, `${kind ?? ''} #${formatCount(rank)}`),
      );
      option.addEventListener('click', () => choose(place));
      return option;
    });
    fill(
      list,
      ...options,
      found.length === 0 && element('li', { class: 'note' }, 'Not on the map'),
    );
    list.hidden = !open;
    input.ariaExpanded = String(open);
    input.setAttribute('aria-activedescendant', open ? (options[active]?.id ?? '') : '');
  }

  function choose(place: Place): void {
    input.value = '';
    found = [];
    show(false);
    onChoose(place);
  }

  input.addEventListener('input', () => {
    const query = folded(input.value.trim());
    found = query === '' ? [] : bestMatches(places, query);
    active = 0;
    show(query !== '');
  });
  input.addEventListener('keydown', (event) => {
    if (found.length === 0 || event.isComposing) return;
    if (event.key === 'Enter') choose(found[active]);
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    event.preventDefault();
    active = (active + (event.key === 'ArrowDown' ? 1 : found.length - 1)) % found.length;
    show(true);
  });
  input.addEventListener('blur', () => show(false));
  // Keeps the focus in the box, so that the list is still there when the click arrives.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  show(false);
  return element('div', { class: 'map-search' }, input, list);
}

/** Exact matches first, then the rest by rank. */
function bestMatches(places: Place[], query: string): Place[] {
  const names = ({ node }: Place): string[] => [folded(node.id), folded(node.label ?? '')];
  const matching = places.filter((place) => names(place).some((name) => name.includes(query)));
  const exact = matching.filter((place) => names(place).includes(query));
  return [...new Set([...exact, ...matching])].slice(0, SUGGESTIONS);
}
