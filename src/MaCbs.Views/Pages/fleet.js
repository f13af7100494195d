const isSmallFleet = data.robots.length <= 20;
let time = 0, picked = null, playedAt = null, nextFrame = 0;
let shownFloor = Math.max(0, floorNames.indexOf(data.name)), followedFloor = null;
for (const robot of data.robots) {
  robot.routes = [];
  robot.spells = spellsOf(robot);
  robot.waited = secondsOf(robot.spells, 'waiting');
  robot.doneAt = robot.spells.findLast(({ state }) => state !== 'idle' && state !== 'charging')?.to ?? 0;
}

function routeOnShownFloor({ frames }) {
  const steps = frames.map((frame, at) => {
    if (floorOf(frame) !== shownFloor) return '';
    return `${at > 0 && floorOf(frames[at - 1]) === shownFloor ? 'L' : 'M'}${frame[1]},${frame[2]}`;
  });
  return new Path2D(steps.join(''));
}

/** The robots that are on the shown floor now, each with its place. */
const robotsInSight = () =>
  data.robots.map(robot => [robot, placeAt(robot, time)]).filter(([, { floor }]) => floor === shownFloor);

const seenNow = (changes, name) => changes.findLast(change => change.time <= time && change.name === name);

function drawRoute(context, pixel, robot) {
  [context.strokeStyle, context.lineWidth, context.globalAlpha] = [robot.colour, (picked ? 3 : 1.5) * pixel, picked ? 0.9 : 0.5];
  robot.routes[shownFloor] ??= routeOnShownFloor(robot);
  context.stroke(robot.routes[shownFloor]);
  if (floorOf(robot.frames.at(-1)) !== shownFloor) return;
  const [, x, y, yaw] = robot.frames.at(-1);
  traceBody(context, robot, x, y, yaw, 5 * pixel);
  context.stroke();
}

function drawRobot(context, pixel, robot, { x, y, yaw, state }) {
  context.globalAlpha = picked && picked !== robot ? 0.55 : 1;
  traceBody(context, robot, x, y, yaw, (robot === picked ? 6 : 3) * pixel);
  if (state === 'waiting' || state === 'rejected') {
    [context.strokeStyle, context.lineWidth] = [states[state], 6 * pixel];
    context.stroke();
  }
  context.fillStyle = robot.colour;
  context.fill();
  const nose = robot.outline ? Math.max(...robot.outline.map(([ahead]) => ahead)) : robot.radius;
  if (nose < 4 * pixel) return;
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x + nose * Math.cos(yaw), y + nose * Math.sin(yaw));
  [context.strokeStyle, context.lineWidth] = ['#fff', Math.min(nose, 0.3) / 4];
  context.stroke();
}

function drawName(context, pixel, robot, { x, y }) {
  const text = robot.name.length > 24 ? `${robot.name.slice(0, 23)}…` : robot.name;
  drawLabel(context, pixel, text, x, y + Math.max(robot.radius, 6 * pixel) + 6 * pixel);
}

const view = makeView((context, pixel) => {
  heatMap.draw(context, pixel);
  for (const zone of data.zones) {
    zone.closedAtFirst ??= zone.closed;
    zone.closed = data.switches.findLast(([seconds, name]) => name === zone.name && seconds <= time)?.[2] ?? zone.closedAtFirst;
  }
  data.lifts.forEach(lift => lift.seen = seenNow(data.liftChanges, lift.name));
  data.doors.forEach(door => door.seen = seenNow(data.doorChanges, door.name));
  drawSite(context, pixel, view);
  context.lineJoin = 'round';
  (picked ? [picked] : isSmallFleet ? data.robots : []).forEach(robot => drawRoute(context, pixel, robot));
  const inView = robotsInSight().filter(([, { x, y }]) => view.sees(x, y, data.radius));
  inView.forEach(([robot, place]) => drawRobot(context, pixel, robot, place));
  const hasRoomForNames = isSmallFleet || (data.radius > 6 * pixel && inView.length <= 60);
  inView.filter(([robot]) => hasRoomForNames || robot === picked).forEach(([robot, place]) => drawName(context, pixel, robot, place));
});

const aside = Object.assign(document.querySelector('aside'), { className: 'player' });
add(aside, 'h1', document.title);
const controls = add(aside, 'div', '', { className: 'controls' });
const play = add(controls, 'button', 'Play', { id: 'play', title: 'Space', onclick: () => setPlaying(playedAt === null) });
const speed = add(controls, 'select', '', { title: 'Speed' });
[0.25, 1, 4, 16, 64].forEach(factor => add(speed, 'option', `${factor}×`, { value: factor, selected: factor === 4 }));
const clock = add(controls, 'span', '', { id: 'clock' });
const note = add(aside, 'p', '', { id: 'note' });
const heatMap = makeHeatMap(aside, () => view.draw());
const zoneList = makeZoneList(aside, view);
const key = add(aside, 'p', '', { className: 'key' });
const isKeyed = state => data.robots.some(robot => robot.spells.some(spell => spell.state === state));
for (const state of Object.keys(states).filter(isKeyed)) {
  const entry = add(key, 'span');
  add(entry, 'span', '', { className: 'swatch' }).style.background = states[state];
  entry.append(wordsOf(state));
}
const orders = {
  'As listed': () => 0,
  'Most waiting': (a, b) => b.waited - a.waited,
  'Last done': (a, b) => b.doneAt - a.doneAt,
};
const ruler = add(aside, 'div', '', { className: 'ruler' });
const order = add(ruler, 'select', '', { title: 'Order', onchange: () => timelines.sort((a, b) => !a.failure - !b.failure || orders[order.value](a, b)) });
Object.keys(orders).forEach(name => add(order, 'option', name));
const slider = add(ruler, 'input', '', { type: 'range', title: 'Time', min: 0, max: end, step: 'any', value: 0, oninput: () => show(+slider.value) });
const timelines = makeTimelines(add(aside, 'div', '', { className: 'scroller' }), (robot, seconds) => {
  show(seconds ?? time);
  pick(robot === picked && seconds === undefined ? null : robot);
});
order.onchange();

const timeText = seconds => `${seconds.toFixed(1)} ${data.unit}`;

function describeFleet() {
  const count = data.robots.length, failures = data.robots.flatMap(robot => robot.failure ?? []);
  const rejected = failures.filter(failure => failure.isRejected).length, unfinished = failures.length - rejected;
  const counts = [`${count} robot${count === 1 ? '' : 's'}`, rejected && `${rejected} rejected`, unfinished && `${unfinished} not done`];
  return `${counts.filter(Boolean).join(', ')}. Click one for its route, or its timeline for that moment.`;
}

function describe({ name, failure, spells, waited, doneAt }) {
  if (failure?.isRejected) return `${name} was rejected: ${failure.reason}`;
  const others = ['riding', 'at_stop', 'charging', 'idle'].filter(state => secondsOf(spells, state) >= 0.5)
    .map(state => `${wordsOf(state)} for ${timeText(secondsOf(spells, state))}`);
  const times = `${name} drives for ${timeText(secondsOf(spells, 'driving'))} and waits for ${timeText(waited)}.`;
  const outcome = failure ? `It is not done: ${failure.reason}.` : `It is done after ${timeText(doneAt)}.`;
  return [times, others.length && `It is ${others.join(', ')}.`, outcome].filter(Boolean).join(' ');
}

function showFloor(index) {
  if (index === shownFloor) return;
  shownFloor = index;
  Object.assign(data, data.byFloor[index]);
  zoneList.refill();
  view.offerFloors(floorNames);
  view.loadFloor();
}

/** Goes to the picked robot's floor when that changes, so that another can be chosen in between. */
function followPicked() {
  const floor = picked && placeAt(picked, time).floor;
  if (floor !== null && floor !== followedFloor) showFloor(floor);
  followedFloor = floor;
}

function pick(robot) {
  picked = robot;
  followedFloor = null;
  followPicked();
  note.textContent = robot ? describe(robot) : describeFleet();
  timelines.showPicked(robot);
  const place = robot && placeAt(robot, time);
  if (place && !view.sees(place.x, place.y, 0)) [view.x, view.y] = [place.x, place.y];
  view.draw();
}

function show(seconds) {
  slider.value = time = Math.max(0, Math.min(seconds, end));
  clock.textContent = `${time.toFixed(1)} of ${timeText(end)}`;
  timelines.showTime(time);
  followPicked();
  view.draw();
}

function setPlaying(isPlaying) {
  [playedAt, play.textContent] = isPlaying ? [performance.now(), 'Pause'] : [null, 'Play'];
  cancelAnimationFrame(nextFrame);
  if (isPlaying && time >= end) show(0);
  if (isPlaying) nextFrame = requestAnimationFrame(step);
}

function step() {
  const before = playedAt;
  playedAt = performance.now();
  // A hidden tab gets no frames, and should go on from where it was.
  show(time + speed.value * Math.min(playedAt - before, 500) / 1000);
  if (time < end) nextFrame = requestAnimationFrame(step); else setPlaying(false);
}

view.focus = () => {
  const place = picked && placeAt(picked, time);
  return place?.floor === shownFloor && view.sees(place.x, place.y, 0) ? [place.x, place.y] : [];
};

view.onFloor = name => showFloor(floorNames.indexOf(name));

view.onPick = (x, y) => {
  let [nearest, least] = [null, data.radius + 8 / view.scale];
  for (const [robot, place] of robotsInSight()) {
    const distance = Math.hypot(place.x - x, place.y - y);
    if (distance < least) [nearest, least] = [robot, distance];
  }
  pick(nearest);
};

const keys = { ' ': play.onclick, ArrowLeft: () => show(time - 1), ArrowRight: () => show(time + 1), Escape: () => pick(null) };
onkeydown = event => {
  if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey || event.target.matches('select, #heat, summary, .zones button')) return;
  event.preventDefault();
  keys[event.key]();
};
pick(null);
show(0);
