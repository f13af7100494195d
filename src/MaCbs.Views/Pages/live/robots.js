// The list of robots, one robot's details, and the commands for a robot.
import { ACTIVITIES, activityOf, marksOf } from './activity.js';
import { Feed, apiPath } from './api.js';
import { command, commandButton, isConfirmed } from './commands.js';
import { byId, h, render } from './dom.js';
import { showJobsOf } from './jobs.js';
import { PagedList } from './list.js';
import { goToRobot } from './map.js';
import { badge, details, duration, facts, joined, link, shortName, summary } from './parts.js';
import { findRobot, openJob, state, update } from './state.js';

render(byId('activities'), h('option', {}, 'All'), Object.keys(ACTIVITIES).map(name => h('option', {}, name)));
const list = new PagedList(byId('robots'));

/** The picked robot's route and forecast. */
export const robotFeed = new Feed(500, 1);

const change = (action, robot, body) => command(action, 'PATCH', apiPath('robots', robot.name), body);
const badgeOf = robot => badge(activityOf(robot), ACTIVITIES[activityOf(robot)]);
const chargeOf = robot => robot.charge === null ? '' : `${Math.round(100 * robot.charge)}%`;
const taskOf = robot => robot.job ? `on ${robot.job}` : robot.task ?? (robot.own_goal ? 'sent by a user' : 'no job');
const statusOf = robot => joined(...marksOf(robot), robot.reason, taskOf(robot));
const pointOf = (pose, floor) => pose && `${pose[0].toFixed(2)}, ${pose[1].toFixed(2)} m${floor ? ` on ${floor}` : ''}`;

export function pauseButton(robot) {
  const isResume = robot.paused || robot.goal_suspended;
  const label = isResume ? 'Resume' : 'Pause';
  return commandButton(label, () => change(`${label} ${robot.name}`, robot, { paused: !isResume }));
}

function serviceButton(robot) {
  const action = robot.in_service ? `Take ${robot.name} out of service` : `Put ${robot.name} into service`;
  const onclick = () => change(action, robot, { in_service: !robot.in_service });
  return commandButton(robot.in_service ? 'Out of service' : 'Into service', onclick, { isPossible: state.fleet.in_service });
}

export function dropGoalButton(robot) {
  const onclick = () => command(`Drop the goal of ${robot.name}`, 'DELETE', `${apiPath('robots', robot.name)}/goal`);
  return commandButton('Drop goal', onclick, { isPossible: robot.own_goal });
}

export function emptyButton(robot) {
  const onclick = () => change(`Say that ${robot.name} is empty`, robot, { loaded: false });
  return commandButton('It is empty', onclick, { isPossible: robot.loaded });
}

export function removeButton({ name }, label = 'Remove') {
  return commandButton(label, async () => {
    const consequence = 'It must be off the floor, because other robots will use its space.';
    const isSure = await isConfirmed(`Remove ${name} from the fleet?`, consequence, 'Remove from fleet');
    if (isSure) command(`Remove ${name}`, 'DELETE', apiPath('robots', name));
  }, { look: 'danger' });
}

function sendForm({ name }) {
  const onsubmit = event => {
    event.preventDefault();
    const place = event.target.elements.place.value;
    command(`Send ${name} to ${place}`, 'PUT', `${apiPath('robots', name)}/goal`, { place });
  };
  const disabled = !state.mayCommand;
  return h('form', { class: 'send', onsubmit },
    h('input', { name: 'place', list: 'places', placeholder: 'A place', 'aria-label': 'Place', required: true, autocomplete: 'off', disabled }),
    h('button', { class: 'command', disabled }, 'Send'));
}

function rowsOf(robots) {
  const names = robots.map(robot => robot.name);
  return robots.map(robot => {
    const text = statusOf(robot);
    const aside = joined(robot.floor, chargeOf(robot));
    return { key: robot.name, content: summary(() => goToRobot(robot.name), shortName(robot.name, names), badgeOf(robot), text, aside) };
  });
}

export function showRobots() {
  const { activity } = list.filters;
  const robots = state.fleet.robots
    .filter(robot => activity === 'All' || activity === activityOf(robot) || marksOf(robot).includes(activity))
    .filter(robot => list.finds(robot.name, robot.type, robot.job, robot.floor, robot.reason));
  list.showAll(robots, rowsOf, state.fleet.robots.length === 0 ? 'The fleet has no robots yet.' : 'No robot matches.');
}

export function robotDetails(name) {
  const robot = findRobot(name);
  if (!robot) return details(name, { status: 'This robot is not in the fleet.' });
  const isSending = state.sending === name;
  const buttons = [
    pauseButton(robot), serviceButton(robot), emptyButton(robot),
    commandButton(isSending ? 'Click the map' : 'Send to…', () => update({ sending: isSending ? null : name }), { look: isSending ? 'primary' : '' }),
    dropGoalButton(robot), removeButton(robot),
    sendForm(robot),
    h('button', { onclick: () => goToRobot(name) }, 'Show on map'),
  ];
  const { distance_remaining: metres, seconds_remaining: seconds } = robotFeed.value ?? {};
  const status = statusOf(robot);
  return details(name, { mark: badgeOf(robot), status, buttons },
    facts({
      History: link('All of its jobs', () => showJobsOf(name)),
      Type: robot.type,
      Battery: chargeOf(robot),
      Position: pointOf(robot.pose, robot.floor) ?? 'not known',
      Job: robot.job ? link(robot.job, () => openJob(robot.job)) : 'none',
      Goal: pointOf(robot.goal, robot.goal_floor) ?? 'none',
      Remaining: metres > 0 ? joined(`${metres.toFixed(1)} m`, seconds && duration(seconds)) : '–',
      'Waits for': robot.waiting_for.length > 0 && robot.waiting_for.map(other => link(other, () => goToRobot(other))),
    }));
}
