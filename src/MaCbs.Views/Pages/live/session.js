// Signing in and out, and the link to the planner.
import { Feed } from './api.js';
import { byId } from './dom.js';
import { floorFeed } from './map.js';
import { noteReturn } from './notices.js';
import { MILLISECONDS_BETWEEN_STATES } from './scene.js';
import { state, update } from './state.js';

const fleetFeed = new Feed(MILLISECONDS_BETWEEN_STATES, 0);
const accessFeed = new Feed(Infinity);
const dialog = byId('login');

/** The time of day since which the planner has not answered, or null. */
let lostAt = null;

/** Counts the sign-ins and the returns of the planner, after each of which the token may be allowed something else. */
let connections = 0;

function askForToken() {
  byId('login-fault').textContent = sessionStorage.token ? 'That token is not the planner’s.' : '';
  sessionStorage.removeItem('token');
  dialog.showModal();
}

function signIn(event) {
  event.preventDefault();
  const token = byId('token').value.trim();
  if (!/^[!-~]+$/.test(token)) {
    byId('login-fault').textContent = 'That cannot be the token, which has no spaces and no letters beyond ASCII.';
    return;
  }
  sessionStorage.token = token;
  event.target.reset();
  connections++;
  dialog.close();
}

function signOut() {
  sessionStorage.removeItem('token');
  location.reload();
}

function complaintOf(fault) {
  if (fault?.status === 503) return `The planner has been too busy to answer since ${lostAt}. What you see is old.`;
  if (fault?.status) return `The planner refuses this page: ${fault.message}`;
  if (fault) return `Lost the planner at ${lostAt}. What you see is old. Trying again…`;
  if (!state.fleet) return dialog.open ? '' : 'Connecting to the planner…';
  if (!state.fleet.floor) return 'The planner has no map yet.';
  return floorFeed.fault ? `The map could not be loaded: ${floorFeed.fault.message}` : '';
}

/** Takes the planner's latest answers into the state. */
export function followPlanner() {
  if (fleetFeed.fault?.status === 401 && !dialog.open) askForToken();
  fleetFeed.follow(dialog.open ? null : 'fleet');
  const { value, fault } = fleetFeed;
  if (lostAt && value && !fault) {
    lostAt = null;
    connections++;
    noteReturn();
  }
  if (fault) lostAt ??= new Date().toLocaleTimeString();
  accessFeed.follow(value ? 'access' : null, connections);
  state.fleet = value ?? state.fleet;
  if (accessFeed.value) state.mayCommand = accessFeed.value.may_command;
}

export function showSession() {
  const { fault } = fleetFeed;
  const complaint = complaintOf(fault);
  if (byId('banner').textContent !== complaint) byId('banner').textContent = complaint;
  const link = fault || !fleetFeed.value ? 'Offline' : state.fleet.paused ? 'Paused' : 'Live';
  Object.assign(byId('link'), { textContent: link, className: link.toLowerCase() });
  document.body.classList.toggle('lost', Boolean(fault));
  byId('read-only').hidden = accessFeed.value?.may_command !== false;
  byId('sign-out').hidden = !sessionStorage.token;
}

dialog.querySelector('form').onsubmit = signIn;
dialog.oncancel = event => event.preventDefault();
dialog.onclose = () => update();
byId('sign-out').onclick = signOut;
