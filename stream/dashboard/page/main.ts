import { pageHeader } from '../../../report/look/blocks.ts';
import { element, fill } from '../../../report/look/dom.ts';
import type { StreamView } from '../../view.ts';
import { figures } from './figures.ts';
import { notices, statusLine } from './freshness.ts';

const REFRESH_MS = 1000;
const TIMEOUT_MS = 5000;

async function fetchView(): Promise<StreamView | undefined> {
  try {
    // Relative, so that it also works behind `kubectl proxy`.
    const response = await fetch('api/stats', { signal: AbortSignal.timeout(TIMEOUT_MS) });
    return response.ok ? ((await response.json()) as StreamView) : undefined;
  } catch {
    return undefined;
  }
}

/** Redraws a part only when what it shows has changed, which keeps tips and selections. */
function updater(part: HTMLElement): (shown: unknown, draw: () => (Node | string)[]) => void {
  let drawn = '';
  return (shown, draw) => {
    const next = JSON.stringify(shown);
    if (next !== drawn) fill(part, ...draw());
    drawn = next;
  };
}

async function keepUpToDate(): Promise<never> {
  const header = element('div');
  const status = element('span', { class: 'status' });
  const alerts = element('div', { role: 'status' });
  const main = element('main');
  document.body.append(header, alerts, main);
  const [updateHeader, updateAlerts, updateMain] = [header, alerts, main].map(updater);
  let view: StreamView | undefined;
  for (;;) {
    const fresh = await fetchView();
    const connected = fresh !== undefined;
    view = fresh ?? view;
    if (view) {
      const shown = view;
      const told = notices(view, connected);
      document.body.classList.toggle('stale', view.stale || !connected);
      fill(status, ...statusLine(view, connected));
      updateHeader(view.name, () => [pageHeader('GraphJob · RepoStream', shown.name, status)]);
      updateAlerts(told, () => told.map((text) => element('p', { class: 'warning' }, text)));
      updateMain([view.window, view.watching], () => figures(shown));
    }
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  }
}

void keepUpToDate();
