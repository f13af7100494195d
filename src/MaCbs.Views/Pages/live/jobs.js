// The list of jobs, which the planner searches and pages, and the words for a job.
import { COLOURS } from './activity.js';
import { Feed } from './api.js';
import { byId } from './dom.js';
import { PAGE_SIZE, PagedList } from './list.js';
import { badge, joined, shortName, summary } from './parts.js';
import { openJob, openTab, state } from './state.js';

const STATE_COLOURS = { queued: COLOURS.grey, running: COLOURS.blue, done: COLOURS.green, cancelled: COLOURS.dark, failed: COLOURS.red };
const AWAITED = { confirmation: 'awaits confirmation', recovery: 'awaits its robot', decision: 'awaits a decision' };

const list = new PagedList(byId('jobs'));
const feed = new Feed(1000);

/** The path of each page after the first, as far as the pages before it have named it. */
const laterPaths = [];

export const isOpen = job => job.state === 'queued' || job.state === 'running';

export const dueOf = job => job.due && Date.parse(job.due) / 1000;

export function latenessOf(job) {
  if (isOpen(job)) return job.due && dueOf(job) < state.fleet.time ? 'overdue' : '';
  return job.on_time === false ? 'late' : '';
}

export const jobBadge = job => job.awaits ? badge(AWAITED[job.awaits], COLOURS.orange) : badge(job.state, STATE_COLOURS[job.state]);

export function stopName(job, index) {
  const { place, pose, floor } = job.stops[index];
  if (job.chosen[index]) return `${job.chosen[index]} (${place})`;
  return place ?? `(${pose[0]}, ${pose[1]})${floor ? ` on ${floor}` : ''}`;
}

export const stopsOf = job => job.stops.map((_, index) => stopName(job, index)).join(' → ');

export function showJobsOf(robot) {
  list.filter({ q: '', state: '', robot });
  openTab('jobs');
}

function rowsOf(jobs) {
  const ids = jobs.map(job => job.id);
  return jobs.map(job => {
    // That a load may be left on a robot must not be cut off the end of the line.
    const text = isOpen(job) ? joined(stopsOf(job), job.reason) : joined(job.reason, stopsOf(job));
    const aside = joined(latenessOf(job), isOpen(job) && job.priority > 0 && 'urgent', job.robot);
    return { key: job.id, content: summary(() => openJob(job.id), shortName(job.id, ids), jobBadge(job), text, aside) };
  });
}

function pagePath() {
  const filters = Object.entries(list.filters).filter(([, value]) => value);
  return list.page === 0 ? `jobs?${new URLSearchParams([...filters, ['limit', PAGE_SIZE]])}` : laterPaths[list.page - 1];
}

/** The number of jobs that pass the filters, where the fleet's counts tell it. Those of ended jobs include forgotten ones. */
function totalOf({ q, robot, state: wanted }) {
  return !q && !robot && isOpen({ state: wanted }) ? state.fleet.jobs[wanted] : undefined;
}

export function showJobs() {
  const isInSight = state.tab === 'jobs';
  feed.follow(isInSight ? pagePath() : null);
  if (!isInSight) return;
  const page = feed.fault?.status ? null : feed.value;
  laterPaths[list.page] = page?.next?.replace('/api/', '');
  const emptyText = feed.fault ? `The jobs cannot be listed: ${feed.fault.message}` : page ? 'No job matches.' : 'Loading…';
  list.show(rowsOf(page?.jobs ?? []), { total: totalOf(list.filters), hasNext: Boolean(page?.next), emptyText });
}
