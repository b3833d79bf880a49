import { element, type Child } from '../../../report/look/dom.ts';
import type { StreamView } from '../../view.ts';
import { clockTime, lengthOfTime } from './times.ts';

export function statusLine(view: StreamView, connected: boolean): Child[] {
  const { window, nextWindowInSeconds: wait } = view;
  const live = view.replay ? 'Replay' : 'Live';
  const parts = [
    window && `Window ${window.number}, ${clockTime(window.start)} to ${clockTime(window.end)}`,
    connected &&
      wait >= 0 &&
      `${window ? 'next' : 'First window'} in ${lengthOfTime(Math.max(wait, 1))}`,
    connected && wait < 0 && `${window ? 'next' : 'First window'} ${lengthOfTime(-wait)} overdue`,
    view.forks === false && 'forks are left out',
  ];
  return [
    element('strong', { class: 'badge' }, view.stale || !connected ? 'Stale' : live),
    parts.filter(Boolean).join(' · '),
  ];
}

/** Why the figures are not current, or not all that was asked for. */
export function notices({ problems, stale }: StreamView, connected: boolean): string[] {
  if (!connected) {
    return ['The stream does not answer. These are its last figures; they resume when it does.'];
  }
  if (stale && problems.every(({ reason }) => reason === 'UnknownLanguage')) {
    return ['A window is overdue: the stream is waiting for GitHub or for its store.'];
  }
  return problems.map(({ reason, language, message }) =>
    language && reason !== 'UnknownLanguage' ? `${language}: ${message}` : message,
  );
}
