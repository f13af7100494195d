import { apiPath } from './api.js';
import { showAttention } from './attention.js';
import { byId, h, render } from './dom.js';
import { jobDetails, jobFeed } from './job.js';
import { isOpen, showJobs } from './jobs.js';
import { showMap } from './map.js';
import { showOverview } from './overview.js';
import { robotDetails, robotFeed, showRobots } from './robots.js';
import { followPlanner, showSession } from './session.js';
import { findRobot, onUpdate, openTab, opened, state, update } from './state.js';
import { showZones } from './zones.js';

const TABS = { attention: 'Attention', robots: 'Robots', jobs: 'Jobs', zones: 'Zones', new: 'New job' };

let offeredRobots = '';

function showTabs(needs) {
  render(byId('tabs'), Object.entries(TABS).map(([tab, label]) =>
    h('button', { role: 'tab', 'aria-controls': tab, 'aria-selected': `${tab === state.tab}`, onclick: () => openTab(tab) },
      label, tab === 'attention' && h('span', { id: 'needs', class: needs > 0 && 'alarming' }, needs > 999 ? '999+' : needs))));
  for (const tab of Object.keys(TABS)) byId(tab).classList.toggle('shown', tab === state.tab && !state.detail);
  byId('detail').classList.toggle('shown', Boolean(state.detail));
  document.title = needs > 0 ? `(${needs}) Fleet` : 'Fleet';
}

/** Shows the robot or the job that is open. Returns the robot that the map should pick out. */
function showDetail() {
  const [robot, job] = [opened('robot'), opened('job')];
  jobFeed.follow(job && apiPath('jobs', job));
  const picked = findRobot(jobFeed.value && isOpen(jobFeed.value) ? jobFeed.value.robot : robot);
  robotFeed.follow(picked ? apiPath('robots', picked.name) : null);
  render(byId('detail'), robot && robotDetails(robot), job && jobDetails(job));
  return picked;
}

function offerRobots() {
  const names = state.fleet.robots.map(robot => robot.name);
  if (`${names}` === offeredRobots) return;
  offeredRobots = `${names}`;
  render(byId('robot-names'), names.map(name => h('option', { key: name, value: name })));
}

function show() {
  followPlanner();
  if (state.fleet) {
    showOverview();
    showTabs(showAttention());
    if (state.tab === 'robots') showRobots();
    if (state.tab === 'zones') showZones();
    showJobs();
    offerRobots();
    const picked = showDetail();
    showMap(picked, robotFeed.value?.route ?? []);
    byId('give-fields').disabled = !state.mayCommand;
    document.body.classList.toggle('sending', Boolean(state.sending));
  }
  showSession();
}

addEventListener('keydown', event => {
  if (event.key !== 'Escape' || document.querySelector('dialog[open]')) return;
  update(state.sending ? { sending: null } : { detail: null });
});
onUpdate(show);
update();
