// What came of commands. It lies over the map, so it is in view whatever the panel shows.
import { byId, h, render } from './dom.js';

const MILLISECONDS_SHOWN = 10000;

/** By the action that each is about, the newest last. */
const notices = new Map();

/** `tone` is good, warning or fault. A good one goes by itself, and the others stay until they are dismissed. */
export function notify(action, tone, text, { link = null, isUnanswered = false } = {}) {
  dismiss(action);
  const timer = tone === 'good' ? setTimeout(() => dismiss(action), MILLISECONDS_SHOWN) : 0;
  notices.set(action, { tone, text, link, isUnanswered, timer });
  show();
}

export function dismiss(action) {
  clearTimeout(notices.get(action)?.timer);
  notices.delete(action);
  show();
}

/** Ends the complaints that the planner did not answer. */
export function noteReturn() {
  for (const [action] of [...notices].filter(([, notice]) => notice.isUnanswered))
    notify(action, 'good', 'The planner is back. Check whether this was done.');
}

function show() {
  render(byId('notices'), [...notices].reverse().map(([action, { tone, text, link }]) =>
    h('div', { key: action, class: `notice ${tone}`, role: tone === 'good' ? 'status' : 'alert' },
      h('p', {}, h('strong', {}, action), ' ', text),
      link && h('button', { onclick: link }, 'Show'),
      h('button', { class: 'plain', 'aria-label': 'Dismiss', onclick: () => dismiss(action) }, '✕'))));
}
