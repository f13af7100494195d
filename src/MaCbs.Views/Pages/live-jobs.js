const JOBS_SHOWN = 30;
const MILLISECONDS_BETWEEN_LOADS = 2000;

/** The open jobs that the page knows of, by id. */
const jobs = new Map();

/** When to ask for them again, after the planner could not list them. */
let nextLoad = Infinity;

/** The job that was last sent and may not have arrived. The same again keeps its id, so it is never done twice. */
let unsettled = null;

function noteJob(job) {
  if (['queued', 'running'].includes(job.state)) jobs.set(job.id, job);
  else jobs.delete(job.id);
}

/** A job store that cannot be read is shown as such, and the rest of the page goes on. */
async function loadJobs() {
  try {
    const pages = await Promise.all(['running', 'queued'].map(state => read(`jobs?state=${state}&limit=500`)));
    jobs.clear();
    pages.flatMap(page => page.jobs).forEach(noteJob);
    byId('jobs-fault').textContent = '';
    nextLoad = Infinity;
  } catch (fault) {
    if (!(fault instanceof Refusal)) throw fault;
    jobs.clear();
    byId('jobs-fault').textContent = `The jobs cannot be listed: ${fault.message}`;
    nextLoad = performance.now() + MILLISECONDS_BETWEEN_LOADS;
  }
}

function rowOfJob(job) {
  const path = `jobs/${encodeURIComponent(job.id)}`;
  const word = name => [name[0].toUpperCase() + name.slice(1), () => command('POST', `${path}/${name}`)];
  const words = { confirmation: ['confirm'], recovery: ['requeue', 'fail'], decision: ['resume', 'requeue', 'fail'] }[job.awaits] ?? [];
  const nameOf = ({ place, pose, floor }) => place ?? `(${pose[0]}, ${pose[1]})${floor ? ` on ${floor}` : ''}`;
  const stops = job.stops.map((stop, index) => (index < job.stops_done ? '✓' : '') + nameOf(stop));
  const id = job.id.length > 24 ? `${job.id.slice(0, 23)}…` : job.id;
  return {
    key: job.id,
    text: `${id}: ${stops.join(' → ')}, ${job.robot ?? 'queued'}${job.reason ? `\n${job.reason}` : ''}`,
    isFault: Boolean(job.reason),
    buttons: [...words.map(word), ['Cancel', () => command('DELETE', path)]],
  };
}

function showJobs(counts) {
  const urgency = job => job.awaits || job.reason ? 0 : 1;
  const shown = [...jobs.values()].sort((a, b) => urgency(a) - urgency(b) || a.submitted - b.submitted).slice(0, JOBS_SHOWN);
  const more = counts.queued + counts.running - shown.length;
  showRows(byId('jobs'), [...shown.map(rowOfJob), ...(shown.length === JOBS_SHOWN && more > 0 ? [{ key: null, text: `and ${more} more` }] : [])]);
  byId('throughput').textContent = `${counts.per_hour} jobs an hour · ${counts.done} done, ${counts.running} running, ${counts.queued} queued`;
  const most = Math.max(1, ...counts.done_by_minute);
  byId('minutes').replaceChildren();
  counts.done_by_minute.forEach(count => add(byId('minutes'), 'div').style.height = `${100 * count / most}%`);
}

function offerPlaces() {
  const names = data.stations.map(({ name, floor }) => [name, floor ? `${name} (${floor})` : name]);
  showOptions(byId('from'), names);
  showOptions(byId('to'), [['', '(nowhere)'], ...names]);
  byId('give').querySelector('button').disabled = names.length === 0;
}

// crypto.randomUUID is missing from a page that is served without TLS.
const newJobId = () =>
  [...crypto.getRandomValues(new Uint8Array(8))].map(byte => byte.toString(16).padStart(2, '0')).join('');

byId('give').onsubmit = async event => {
  event.preventDefault();
  const stops = [byId('from').value, byId('to').value].filter(Boolean).map(place => ({ place }));
  const job = { stops, priority: byId('urgent').checked ? 1 : 0 };
  if (unsettled?.text !== JSON.stringify(job)) unsettled = { text: JSON.stringify(job), id: newJobId() };
  const sent = unsettled;
  const isSettled = await command('POST', 'jobs', { id: sent.id, ...job });
  if (isSettled && unsettled === sent) unsettled = null;
};
