// The one list of all that needs a person. An item has a `key`, a `name`, a `label`, a `text`, and may have `buttons()`.
import { COLOURS } from './activity.js';
import { Feed } from './api.js';
import { command, commandButton } from './commands.js';
import { byId, h } from './dom.js';
import { ANSWERS, jobButton, namedIn, statusOf } from './job.js';
import { PagedList } from './list.js';
import { goToRobot, goToZone } from './map.js';
import { badge, counted, shortName } from './parts.js';
import { dropGoalButton, emptyButton, pauseButton, removeButton } from './robots.js';
import { openJob, state } from './state.js';
import { zoneButton } from './zones.js';

const MOST_JOBS = 500;

const list = new PagedList(byId('attention'));
const running = new Feed(1000);
const queued = new Feed(1000);

/** When each item was first seen. The oldest comes first, so a new one moves no other. */
let firstSeen = new Map();

const showButton = onclick => h('button', { onclick }, 'Show');

function* fleetItems({ reason, in_service: isInService, lifts = {}, doors = {} }) {
  if (reason) yield { key: 'planner', name: 'The planner', label: 'fault', isFault: true, text: reason };
  if (!isInService) {
    const onclick = () => command('Put the fleet into service', 'PATCH', 'fleet', { in_service: true });
    const buttons = () => commandButton('Into service', onclick);
    yield { key: 'fleet', name: 'The fleet', label: 'out of service', text: 'No robot takes a job.', buttons };
  }
  for (const [kind, byName] of [['lift', lifts], ['door', doors]]) {
    for (const [name, { fault }] of Object.entries(byName).filter(([, each]) => each.fault))
      yield { key: `${kind} ${name}`, name, label: kind, isFault: true, text: `The ${kind} ${name} ${fault}` };
  }
}

function* robotItems(robots) {
  for (const robot of robots) {
    const { name, reason: text } = robot;
    const item = (label, ...makers) => ({
      key: `robot ${label} ${name}`, name, label, text,
      buttons: () => [showButton(() => goToRobot(name)), makers.map(make => make(robot))],
    });
    if (robot.state === 'held') yield { ...item('held', removeButton), isFault: true };
    if (robot.state === 'rejected') yield { ...item('rejected', dropGoalButton), isFault: true };
    if (robot.goal_suspended) yield item('old goal', pauseButton, dropGoalButton);
    if (robot.loaded) yield { ...item('loaded', emptyButton), text: 'It takes no job until its load is taken off.' };
  }
}

function* awaitingItems({ jobs: { need_attention: count }, robots }) {
  const ask = jobState => `jobs?state=${jobState}&awaits=true&limit=${MOST_JOBS}`;
  running.follow(count > 0 ? ask('running') : null);
  // The queue may be long, so it is searched only when the robots' jobs do not make up the count.
  queued.follow(count > robots.filter(robot => robot.awaits).length ? ask('queued') : null);
  const jobs = [running, queued].flatMap(feed => feed.value?.jobs ?? []).reverse();
  for (const job of jobs) {
    const buttons = () => [showButton(() => openJob(job.id)), ANSWERS[job.awaits].map(label => jobButton(job, label))];
    yield { key: `job ${job.awaits} ${job.id}`, name: job.id, label: job.awaits, text: statusOf(job), buttons };
  }
  const fault = running.fault ?? queued.fault;
  if (fault?.status)
    yield { key: 'store', name: counted(count, 'job'), label: 'fault', isFault: true, text: `They need a person, and cannot be listed: ${fault.message}` };
  else if (running.value?.next || queued.value?.next)
    yield { key: 'more', name: counted(count - jobs.length, 'more job'), label: 'jobs', text: 'They are listed as these are settled.' };
}

function* blockedItems(groups) {
  for (const { reason, count, first } of groups) {
    const buttons = () => {
      const { robots, zones } = namedIn(reason);
      const remedies = [
        ...zones.map(zone => zoneButton(zone, `Open ${zone.name}`)),
        ...robots.filter(robot => robot.state === 'held').map(robot => removeButton(robot, `Remove ${robot.name}`)),
      ];
      return [showButton(() => openJob(first)), remedies.slice(0, 2)];
    };
    const name = count === 1 ? first : `${first} and ${(count - 1).toLocaleString()} more`;
    yield { key: `blocked ${reason}`, name, label: 'blocked', text: reason, buttons };
  }
}

function* zoneItems(zones) {
  for (const zone of zones.filter(each => each.closed && each.waiting.length > 0)) {
    const buttons = () => [showButton(() => goToZone(zone)), zoneButton(zone)];
    yield { key: `zone ${zone.name}`, name: zone.name, label: 'closed', text: `Awaited by ${zone.waiting.join(', ')}`, buttons };
  }
}

function rowsOf(items) {
  const names = items.map(item => item.name);
  return items.map(({ key, name, label, isFault, text, buttons }) => ({
    key,
    content: h('div', { class: 'need' },
      shortName(name, names), badge(label, isFault ? COLOURS.red : COLOURS.orange),
      h('p', { title: text }, text), buttons && h('div', { class: 'remedies' }, buttons())),
  }));
}

/** Returns how many things need a person. */
export function showAttention() {
  const { fleet } = state;
  const items = [
    ...fleetItems(fleet), ...robotItems(fleet.robots), ...awaitingItems(fleet),
    ...blockedItems(fleet.jobs.blocked), ...zoneItems(fleet.zones),
  ];
  const now = performance.now();
  firstSeen = new Map(items.map(({ key }) => [key, firstSeen.get(key) ?? now]));
  items.sort((a, b) => firstSeen.get(a.key) - firstSeen.get(b.key));
  if (state.tab === 'attention') {
    const found = items.filter(item => list.finds(item.name, item.label, item.text));
    list.showAll(found, rowsOf, items.length === 0 ? 'Nothing needs a person.' : 'Nothing matches.');
  }
  return items.length;
}
