/* global view: writable */
const WAITS_SHOWN = 6;
let fleet = null, view = null, isLoadingFloor = false, isLoadingRoute = false;

/** The floor to show, and the one that the picked robot was last on. Both are undefined on a site of one floor. */
let wantedFloor, followedFloor;

const pickedRobot = () => fleet?.robots.find(robot => robot.name === scene.picked);
const pickedPath = () => `robots/${encodeURIComponent(scene.picked)}`;

function warn(text) {
  Object.assign(byId('banner'), { textContent: text, hidden: !text });
}

function pick(name) {
  Object.assign(scene, { picked: name, route: [] });
  byId('robots').value = name;
  setSending(false);
  followedFloor = undefined;
  showRobot();
  showFloor();
}

function setSending(isSending) {
  document.body.classList.toggle('sending', isSending);
  byId('send').setAttribute('aria-pressed', isSending);
  byId('send').textContent = isSending ? 'Click the map' : 'Send to…';
}

function clickMap(x, y) {
  const within = (things, positionOf, metres) => things
    .map(thing => [Math.hypot(positionOf(thing)[0] - x, positionOf(thing)[1] - y), thing])
    .filter(([distance]) => distance <= metres).sort(([a], [b]) => a - b)[0]?.[1];
  if (!document.body.classList.contains('sending'))
    return pick(within([...scene.robots.values()], poseNow, 0.5 + 10 / view.scale)?.name ?? '');
  const place = within(data.places, each => each.position, 10 / view.scale);
  command('PUT', `${pickedPath()}/goal`, place ? { place: place.name } : { pose: goalAt(x, y), floor: data.name });
  setSending(false);
}

/** No click is exact enough to lie on a layout, so a robot that has one goes to the nearest node. */
function goalAt(x, y) {
  const robot = pickedRobot();
  if (!robot || !shapeOf(robot).hasLayout) return [x, y, robot?.pose?.[2] ?? 0];
  const away = ([nodeX, nodeY]) => Math.hypot(nodeX - x, nodeY - y);
  const arrivals = data.layout.map(({ points, yaw }) => [...points.at(-1), yaw]);
  return arrivals.reduce((best, each) => away(each) < away(best) ? each : best, arrivals[0] ?? [x, y, 0]);
}

async function loadFloor() {
  isLoadingFloor = true;
  try {
    data = await read(wantedFloor ? `floor?name=${encodeURIComponent(wantedFloor)}` : 'floor');
    scene.shapes = new Map(data.types.map(type => [type.name, type]));
    view ??= Object.assign(makeView((context, pixel) => drawScene(context, pixel, view)), { onPick: clickMap });
    view.onFloor = chooseFloor;
    view.offerFloors(fleet.floors ?? []);
    view.loadFloor();
    offerPlaces();
    scene.robots.clear();
    showScene();
  } finally {
    isLoadingFloor = false;
  }
}

function chooseFloor(name) {
  wantedFloor = name;
  showFloor();
}

/** Goes to the picked robot's floor when that changes, unless a goal for it is about to be clicked on another. */
function showFloor() {
  if (!fleet?.floor) return;
  const floor = pickedRobot()?.floor;
  if (floor && floor !== followedFloor && !document.body.classList.contains('sending')) wantedFloor = floor;
  followedFloor = floor;
  if (!fleet.floors?.includes(wantedFloor)) wantedFloor = fleet.floors?.[0];
  const isShown = fleet.floor === data?.revision && wantedFloor === data.name;
  if (!isShown && !isLoadingFloor) loadFloor().catch(fault => warn(`The map could not be loaded: ${fault.message}`));
}

function showScene() {
  placeRobots(fleet.robots);
  const closed = new Set(fleet.zones.filter(zone => zone.closed).map(zone => zone.name));
  data?.zones.forEach(zone => zone.closed = closed.has(zone.name));
  data?.lifts.forEach(lift => lift.seen = fleet.lifts?.[lift.name]);
  data?.doors.forEach(door => door.seen = fleet.doors?.[door.name]);
}

async function loadRoute() {
  const name = scene.picked;
  isLoadingRoute = true;
  const route = await read(pickedPath()).then(robot => robot.route, () => []);
  isLoadingRoute = false;
  if (name === scene.picked) scene.route = route;
}

const awaitsResume = robot => robot.paused || robot.goal_suspended;

function showRobot() {
  const robot = pickedRobot();
  byId('robot').hidden = !robot;
  if (!robot) return setSending(false);
  const battery = robot.charge === null ? '' : `battery ${Math.round(100 * robot.charge)}%`;
  const task = robot.job ? `job ${robot.job}` : robot.task;
  const facts = [robot.state, robot.floor && `on ${robot.floor}`, task, robot.loaded && 'loaded', battery];
  byId('details').textContent = [facts.filter(Boolean).join(' · '), robot.reason].filter(Boolean).join('\n');
  byId('hold').textContent = awaitsResume(robot) ? 'Resume' : 'Pause';
  byId('service').textContent = robot.in_service ? 'Out of service' : 'Into service';
  byId('stop').disabled = Boolean(robot.task) || (!robot.goal && robot.state !== 'arrived');
  byId('empty').hidden = !robot.loaded;
  if (!isLoadingRoute) loadRoute();
}

function removeRobot() {
  const path = pickedPath();
  const question = `Remove ${scene.picked} from the fleet? It must be off the floor: others will use its space.`;
  if (confirm(question)) command('DELETE', path);
}

function buttonsOf(robot) {
  const resume = () => command('PATCH', `robots/${encodeURIComponent(robot.name)}`, { paused: false });
  return [['Show', () => pick(robot.name)], ...(robot.goal_suspended ? [['Resume', resume]] : [])];
}

/** The rows for lifts or doors with a fault, which may be on a floor that is not shown. */
function faultsOf(kind, byName = {}) {
  return Object.entries(byName).filter(([, { fault }]) => fault).slice(0, WAITS_SHOWN)
    .map(([name, { fault }]) => ({ key: `${kind} ${name}`, text: `The ${kind} ${name} ${fault}`, isFault: true }));
}

function showFleet() {
  byId('pause').textContent = fleet.paused ? 'Resume all' : 'Pause all';
  byId('pause').setAttribute('aria-pressed', fleet.paused);
  byId('complaint').textContent = fleet.reason;
  showRows(byId('equipment'), [...faultsOf('lift', fleet.lifts), ...faultsOf('door', fleet.doors)]);
  byId('states').replaceChildren();
  for (const [state, colour] of Object.entries(STATE_COLOURS)) {
    const count = fleet.robots.filter(robot => robot.state === state).length;
    if (count === 0) continue;
    const entry = add(byId('states'), 'span');
    add(entry, 'span', '', { className: 'swatch' }).style.background = colour;
    entry.append(`${count} ${state}`);
  }
  showOptions(byId('robots'), [['', 'Pick one, or click it on the map'], ...fleet.robots.map(({ name }) => [name, name])]);
  const isFault = robot => ['held', 'rejected'].includes(robot.state);
  const isWaiting = robot => robot.state === 'paused' || (robot.state === 'pending' && robot.reason !== 'searching');
  const troubled = fleet.robots.filter(robot => isFault(robot) || (!fleet.paused && isWaiting(robot)));
  showRows(byId('waits'), troubled.sort((a, b) => isFault(b) - isFault(a)).slice(0, WAITS_SHOWN).map(robot => (
    { key: robot.name, text: `${robot.name}: ${robot.reason}`, isFault: isFault(robot), buttons: buttonsOf(robot) })));
}

function showZones() {
  byId('zones-title').hidden = fleet.zones.length === 0;
  showRows(byId('zones'), fleet.zones.map(zone => ({
    key: zone.name,
    text: `${zone.name}: ${zone.closed ? 'closed' : 'open'}${zone.waiting.length ? `, awaited by ${zone.waiting.join(', ')}` : ''}`,
    isFault: zone.closed,
    buttons: [[zone.closed ? 'Open' : 'Close', () => command('PATCH', `zones/${encodeURIComponent(zone.name)}`, { closed: !zone.closed })]],
  })));
}

async function hear(name, event) {
  if (name === 'job') return noteJob(event);
  if (name === 'reason') return jobs.has(event.id) && Object.assign(jobs.get(event.id), event);
  fleet = event;
  document.body.classList.remove('lost');
  warn(fleet.floor ? '' : 'The planner has no map yet.');
  showFloor();
  showScene();
  showFleet();
  showRobot();
  showZones();
  if (performance.now() > nextLoad) await loadJobs();
  showJobs(fleet.jobs);
}

async function stayConnected() {
  let lostAt = null;
  for (;;) {
    const fault = await listen(() => { lostAt = null; byId('login').hidden = true; return loadJobs(); }, hear).catch(cause => cause);
    lostAt ??= new Date().toLocaleTimeString();
    document.body.classList.add('lost');
    byId('login').hidden = fault?.status !== 401;
    if (fault?.status === 401) warn(sessionStorage.token ? 'That token is not the planner’s.' : 'Enter the planner’s token.');
    else warn(fault instanceof Refusal ? `The planner refuses this page: ${fault.message}` : `Lost the planner at ${lostAt}. What you see is old. Trying again…`);
    await new Promise(resolve => setTimeout(resolve, 1000));
  }
}

function animate() {
  if (view && performance.now() - scene.since < 2 * MILLISECONDS_BETWEEN_STATES) view.draw();
  requestAnimationFrame(animate);
}

byId('login').onsubmit = event => {
  event.preventDefault();
  sessionStorage.token = byId('token').value.replace(/[^!-~]/g, '');
};
byId('pause').onclick = () => command('PATCH', 'fleet', { paused: !fleet?.paused });
byId('robots').onchange = event => pick(event.target.value);
byId('send').onclick = () => setSending(!document.body.classList.contains('sending'));
byId('stop').onclick = () => command('DELETE', `${pickedPath()}/goal`);
byId('hold').onclick = () => command('PATCH', pickedPath(), { paused: !awaitsResume(pickedRobot()) });
byId('service').onclick = () => command('PATCH', pickedPath(), { in_service: !pickedRobot().in_service });
byId('empty').onclick = () => command('PATCH', pickedPath(), { loaded: false });
byId('remove').onclick = removeRobot;
addEventListener('keydown', event => event.key === 'Escape' && pick(''));
stayConnected();
animate();
