// One job's details, and the commands for a job.
import { isFaulty } from './activity.js';
import { Feed, apiPath } from './api.js';
import { command, commandButton, isConfirmed } from './commands.js';
import { h } from './dom.js';
import { dueOf, isOpen, jobBadge, latenessOf, stopName } from './jobs.js';
import { goToRobot } from './map.js';
import { notify } from './notices.js';
import { counted, details, duration, facts, joined, link, moment } from './parts.js';
import { removeButton } from './robots.js';
import { openJob, state } from './state.js';
import { zoneButton } from './zones.js';

const USES = {
  not_before: 'Before its time', predecessors: 'Jobs before it', queue: 'Waiting for a robot', driving: 'Driving',
  at_stops: 'At stops', closed_door: 'Doors, closed zones', lift: 'Lifts', other_robot: 'Giving way', paused: 'Paused',
  held: 'Robot held', charging: 'Charging', person: 'Waiting for a person', restart: 'Planner restart',
};

/** The commands that answer what a job awaits. */
export const ANSWERS = { confirmation: ['Confirm'], recovery: ['Requeue', 'Fail'], decision: ['Resume', 'Requeue', 'Fail'] };

export const jobFeed = new Feed(1000, 1);

const isAnswer = (job, label) => ANSWERS[job.awaits]?.includes(label) ?? false;

/** What a person should know before giving a command, or null. */
function consequenceOf(job, label) {
  if (label === 'Cancel' || label === 'Fail') return 'It ends, and cannot be started again.';
  return isAnswer(job, label) ? null : 'It starts again from its first stop, and its robot keeps any load.';
}

async function decide(job, label) {
  const action = `${label} job ${job.id}`;
  const consequence = consequenceOf(job, label);
  const isSure = !consequence || await isConfirmed(`${action}?`, consequence, `${label} the job`);
  if (!isSure) return;
  const path = apiPath('jobs', job.id);
  const [method, target] = label === 'Cancel' ? ['DELETE', path] : ['POST', `${path}/${label.toLowerCase()}`];
  const { answer } = await command(action, method, target);
  if (answer?.reason && !isOpen(answer)) notify(action, 'warning', `Done, but ${answer.reason}.`);
}

export function jobButton(job, label) {
  const isUnasked = { Cancel: true, Fail: true, Requeue: job.started !== null }[label] ?? false;
  const look = { Confirm: 'primary', Cancel: 'danger', Fail: 'danger' }[label];
  return commandButton(label, () => decide(job, label), { isPossible: isOpen(job) && (isUnasked || isAnswer(job, label)), look });
}

function urgencyButton(job) {
  const priority = job.priority > 0 ? 0 : 1;
  const onclick = () => command(`Change the priority of job ${job.id}`, 'PATCH', apiPath('jobs', job.id), { priority });
  return commandButton(priority ? 'Make urgent' : 'Not urgent', onclick, { isPossible: isOpen(job) });
}

/** The robots and the closed zones that a reason names. */
export function namedIn(reason) {
  const words = new Set(reason.split(/[\s,;:()]+/));
  const isNamed = name => /[\s,;:()]/.test(name) ? reason.includes(name) : words.has(name);
  return {
    robots: state.fleet.robots.filter(robot => isNamed(robot.name)),
    zones: state.fleet.zones.filter(zone => zone.closed && reason.includes(`'${zone.name}'`)),
  };
}

/** Offers what would clear its way. A robot that is only at work is left out, since it soon moves on. */
function remediesOf(job) {
  const { robots, zones } = namedIn(job.reason);
  const staying = robots.filter(robot => isFaulty(robot) || robot.own_goal || robot.paused || robot.loaded || !robot.in_service);
  return h('div', { class: 'remedies' },
    staying.map(robot => [
      h('button', { onclick: () => goToRobot(robot.name) }, `Show ${robot.name}`),
      robot.state === 'held' && removeButton(robot, `Remove ${robot.name}`),
    ]),
    zones.map(zone => zoneButton(zone, `Open ${zone.name}`)));
}

export function statusOf(job) {
  if (job.awaits === 'confirmation') return `${job.robot} waits at ${stopName(job, job.stops_done)}`;
  return job.reason || `${job.stops_done} of ${counted(job.stops.length, 'stop')} done`;
}

function stopList(job) {
  return h('ol', { class: 'stops' }, job.stops.map((stop, index) => {
    const progress = index < job.stops_done ? 'done' : index === job.stops_done && job.state === 'running' ? 'next' : '';
    const rules = joined(stop.dwell > 0 && `stays ${duration(stop.dwell)}`, stop.confirm && 'needs confirmation',
      ...(stop.actions ?? []).map(action => action.type));
    return h('li', { class: progress }, stopName(job, index), ' ', h('small', {}, rules));
  }));
}

function timeTable(spent) {
  const total = Object.values(spent).reduce((sum, seconds) => sum + seconds, 0);
  return h('div', { class: 'spent' }, Object.entries(spent).map(([use, seconds]) => h('div', { key: use },
    h('span', {}, USES[use] ?? use),
    h('span', { class: 'bar', style: `width: ${100 * seconds / total}%` }),
    h('span', {}, duration(seconds)))));
}

function historyList(history) {
  return h('ol', { class: 'history' }, history.map(line => h('li', {},
    h('time', {}, moment(line.time)),
    h('span', {}, line.text, ' ', h('small', {}, joined(line.robot, line.by && `by ${line.by}`))))));
}

export function jobDetails(id) {
  const { value: job, fault } = jobFeed;
  if (!job || fault?.status) return details(id, { status: fault?.message ?? 'Loading…' });
  const buttons = [
    ...['Confirm', 'Resume', 'Requeue'].map(label => jobButton(job, label)),
    urgencyButton(job), jobButton(job, 'Fail'), jobButton(job, 'Cancel'),
  ];
  return details(id, { mark: jobBadge(job), status: statusOf(job), buttons },
    isOpen(job) && remediesOf(job),
    facts({
      'Robot': job.robot ? link(job.robot, () => goToRobot(job.robot)) : 'none',
      'Only for': joined(job.asked_robot, job.type),
      'Priority': `${job.priority}`,
      'Given': moment(job.submitted),
      'Not before': job.not_before && moment(Date.parse(job.not_before) / 1000),
      'Due': job.due && joined(moment(dueOf(job)), latenessOf(job), job.on_time && 'on time'),
      'Ended': job.finished !== null && moment(job.finished),
      'After': job.after.length > 0 && job.after.map(other => link(other, () => openJob(other))),
      'Metadata': job.metadata && JSON.stringify(job.metadata),
    }),
    h('h3', {}, 'Stops'), stopList(job),
    h('h3', {}, 'Where the time went'), timeTable(job.spent),
    h('h3', {}, 'History'), historyList(job.history));
}
