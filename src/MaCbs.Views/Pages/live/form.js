// The form for a new job. Its fields keep their own values, so it is not drawn anew with the rest of the page.
import { command } from './commands.js';
import { byId } from './dom.js';
import { stopsOf } from './jobs.js';
import { notify } from './notices.js';
import { openJob, state } from './state.js';

const ACTION = 'Give a job';
const MOST_STOPS = 100;

const form = byId('give');
const stopList = byId('stops');

/** The job that was last sent and may not have arrived. The same again keeps its id, so it is never done twice. */
let unsettled = null;

const fieldOf = (stop, name) => stop.querySelector(`[name=${name}]`);

// crypto.randomUUID is missing from a page that is served without TLS.
const newJobId = () => [...crypto.getRandomValues(new Uint8Array(6))].map(byte => byte.toString(16).padStart(2, '0')).join('');

function addStop() {
  const stop = byId('stop').content.firstElementChild.cloneNode(true);
  stop.querySelector('button').onclick = () => stop.remove();
  return stopList.appendChild(stop);
}

function clear() {
  form.reset();
  stopList.replaceChildren();
  addStop();
  addStop();
}

/** Puts a place into the first stop that has none. */
export function offerStop(name) {
  const free = [...stopList.children].find(stop => fieldOf(stop, 'place').value === '');
  fieldOf(free ?? addStop(), 'place').value = name;
}

function readJob() {
  const stops = [...stopList.children].map(stop => ({
    place: fieldOf(stop, 'place').value,
    dwell: Number(fieldOf(stop, 'dwell').value),
    confirm: fieldOf(stop, 'confirm').checked,
  }));
  const { robot, due, urgent, label } = form.elements;
  return {
    id: label.value.trim() || undefined,
    stops: stops.filter(stop => stop.place || stop.dwell || stop.confirm),
    robot: robot.value.trim() || undefined,
    due: due.value ? new Date(due.value).toISOString() : undefined,
    priority: urgent.checked ? 1 : 0,
  };
}

/** What the planner would take, and a person cannot have meant. */
function faultOf({ stops, due }) {
  if (stops.length === 0) return 'Name the place of at least one stop.';
  if (stops.some(stop => !stop.place)) return 'A stop has a stay or a confirmation, but no place.';
  const repeated = stops.find((stop, index) => stop.place === stops[index + 1]?.place);
  if (repeated) return `Two stops in a row are both at ${repeated.place}.`;
  return Date.parse(due) / 1000 < state.fleet.time ? 'The due time has passed.' : null;
}

async function give() {
  const job = readJob();
  const fault = faultOf(job);
  if (fault) {
    notify(ACTION, 'fault', fault);
    return;
  }
  const text = JSON.stringify(job);
  if (unsettled?.text !== text) unsettled = { text, id: job.id ?? newJobId() };
  const sent = unsettled;
  const { answer, isSettled } = await command(ACTION, 'POST', 'jobs', { ...job, id: sent.id });
  if (isSettled && unsettled === sent) unsettled = null;
  if (!answer) return;
  if (JSON.stringify(readJob()) === text) clear();
  notify(`Job ${answer.id}`, 'good', `is ${answer.state}: ${stopsOf(answer)}`, { link: () => openJob(answer.id) });
}

form.onsubmit = event => {
  event.preventDefault();
  give();
};
byId('add-stop').onclick = () => {
  if (stopList.children.length < MOST_STOPS) fieldOf(addStop(), 'place').focus();
  else notify(ACTION, 'fault', `A job has at most ${MOST_STOPS} stops.`);
};
clear();
