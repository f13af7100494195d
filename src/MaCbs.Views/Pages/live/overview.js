// The figures and the button at the top of the page, and the key to the map's colours.
import { ACTIVITIES, activityOf } from './activity.js';
import { command, commandButton } from './commands.js';
import { byId, h, render } from './dom.js';
import { state } from './state.js';

const MINUTES_SHOWN = 30;

const figure = (label, value, look = '') =>
  h('div', { class: `figure ${look}` }, h('strong', {}, value.toLocaleString()), h('span', {}, label));

function minuteBars(counts) {
  const most = Math.max(1, ...counts);
  return h('div', { class: 'minutes extra', title: 'Jobs done in each minute' },
    counts.map(count => h('div', { style: `height: ${100 * count / most}%` })));
}

function showKey(robots) {
  const counts = {};
  for (const activity of robots.map(activityOf)) counts[activity] = (counts[activity] ?? 0) + 1;
  render(byId('key'), Object.entries(ACTIVITIES).filter(([activity]) => counts[activity]).map(([activity, colour]) =>
    h('span', { key: activity, style: `--colour: ${colour}` }, `${counts[activity].toLocaleString()} ${activity}`)));
}

export function showOverview() {
  const { jobs, robots, paused } = state.fleet;
  render(byId('figures'),
    figure('running', jobs.running),
    figure('queued', jobs.queued),
    figure('overdue', jobs.overdue, jobs.overdue > 0 ? 'alarming' : ''),
    figure('done', jobs.done, 'extra'),
    figure('jobs an hour', jobs.per_hour, 'extra'),
    minuteBars(jobs.done_by_minute.slice(-MINUTES_SHOWN)));
  const label = paused ? 'Resume all' : 'Pause all';
  render(byId('pause'), commandButton(label, () => command(label, 'PATCH', 'fleet', { paused: !paused }), { look: paused ? 'primary' : 'stop' }));
  showKey(robots);
}
