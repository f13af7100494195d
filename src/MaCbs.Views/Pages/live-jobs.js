const JOBS_SHOWN = 30;

/** The open jobs that the page knows of, by id. */
const jobs = new Map();

function noteJob(job) {
  if (['queued', 'running'].includes(job.state)) jobs.set(job.id, job);
  else jobs.delete(job.id);
}

async function loadJobs() {
  const pages = await Promise.all(['running', 'queued'].map(state => read(`jobs?state=${state}&limit=500`)));
  jobs.clear();
  pages.flatMap(page => page.jobs).forEach(noteJob);
}

function rowOfJob(job) {
  const path = `jobs/${encodeURIComponent(job.id)}`;
  const word = name => [name[0].toUpperCase() + name.slice(1), () => command('POST', `${path}/${name}`)];
  const words = { confirmation: ['confirm'], recovery: ['requeue', 'fail'], decision: ['resume', 'requeue', 'fail'] }[job.awaits] ?? [];
  const stops = job.stops.map((stop, index) => (index < job.stops_done ? '✓' : '') + (stop.place ?? `(${stop.pose[0]}, ${stop.pose[1]})`));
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
  const names = data.places.filter(place => place.kind === 'station').map(({ name }) => [name, name]);
  showOptions(byId('from'), names);
  showOptions(byId('to'), [['', '(nowhere)'], ...names]);
  byId('give').querySelector('button').disabled = names.length === 0;
}

byId('give').onsubmit = event => {
  event.preventDefault();
  const stops = [byId('from').value, byId('to').value].filter(Boolean).map(place => ({ place }));
  command('POST', 'jobs', { stops, priority: byId('urgent').checked ? 1 : 0 });
};
