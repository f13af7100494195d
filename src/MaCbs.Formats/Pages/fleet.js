const isSmallFleet = data.robots.length <= 20;
let time = 0, picked = null, playedAt = null, nextFrame = 0;
for (const robot of data.robots) {
  robot.spells = spellsOf(robot);
  robot.waited = secondsOf(robot.spells, 'waiting');
}

function circle(context, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

function drawRoute(context, pixel, robot) {
  [context.strokeStyle, context.lineWidth, context.globalAlpha] = [robot.colour, (picked ? 3 : 1.5) * pixel, picked ? 0.9 : 0.5];
  context.stroke(robot.route ??= new Path2D('M' + robot.frames.map(([, x, y]) => `${x},${y}`).join(' L')));
  const [, x, y] = robot.frames.at(-1);
  circle(context, x, y, Math.max(data.radius, 5 * pixel));
  context.stroke();
}

function drawRobot(context, pixel, robot, { x, y, yaw, state }) {
  const radius = Math.max(data.radius, (robot === picked ? 6 : 3) * pixel);
  context.globalAlpha = picked && picked !== robot ? 0.55 : 1;
  if (state === 'waiting' || state === 'rejected') {
    context.fillStyle = states[state];
    circle(context, x, y, radius + 3 * pixel);
    context.fill();
  }
  context.fillStyle = robot.colour;
  circle(context, x, y, radius);
  context.fill();
  if (radius < 4 * pixel) return;
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x + radius * Math.cos(yaw), y + radius * Math.sin(yaw));
  [context.strokeStyle, context.lineWidth] = ['#fff', radius / 4];
  context.stroke();
}

function drawName(context, pixel, robot, { x, y }) {
  const text = robot.name.length > 24 ? `${robot.name.slice(0, 23)}…` : robot.name;
  context.save();
  context.transform(pixel, 0, 0, -pixel, x, y + Math.max(data.radius, 6 * pixel) + 6 * pixel);
  Object.assign(context, { globalAlpha: 1, font: '12px system-ui, sans-serif', textAlign: 'center', lineWidth: 3, strokeStyle: '#fff', fillStyle: '#242b38' });
  context.strokeText(text, 0, 0);
  context.fillText(text, 0, 0);
  context.restore();
}

const view = makeView((context, pixel) => {
  heatMap.draw(context, pixel);
  context.lineJoin = 'round';
  (picked ? [picked] : isSmallFleet ? data.robots : []).forEach(robot => drawRoute(context, pixel, robot));
  const inView = data.robots.map(robot => [robot, placeAt(robot, time)]).filter(([, { x, y }]) => view.sees(x, y, data.radius));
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
const key = add(aside, 'p', '', { className: 'key' });
for (const state of Object.keys(states).filter(state => state !== 'rejected' || data.robots.some(robot => robot.note))) {
  const entry = add(key, 'span');
  add(entry, 'span', '', { className: 'swatch' }).style.background = states[state];
  entry.append(state);
}
const orders = {
  'As listed': () => 0,
  'Most waiting': (a, b) => b.waited - a.waited,
  'Last done': (a, b) => b.frames.at(-1)[0] - a.frames.at(-1)[0],
};
const ruler = add(aside, 'div', '', { className: 'ruler' });
const order = add(ruler, 'select', '', { title: 'Order', onchange: () => timelines.sort((a, b) => !a.note - !b.note || orders[order.value](a, b)) });
Object.keys(orders).forEach(name => add(order, 'option', name));
const slider = add(ruler, 'input', '', { type: 'range', title: 'Time', min: 0, max: end, step: 'any', value: 0, oninput: () => show(+slider.value) });
const timelines = makeTimelines(add(aside, 'div', '', { className: 'scroller' }), (robot, seconds) => {
  show(seconds ?? time);
  pick(robot === picked && seconds === undefined ? null : robot);
});
order.onchange();

function describe(robot) {
  if (robot?.note) return `${robot.name} was rejected: ${robot.note}`;
  if (robot) return `${robot.name} drives for ${secondsOf(robot.spells, 'driving').toFixed(1)} s, waits for ${robot.waited.toFixed(1)} s, and is done after ${robot.frames.at(-1)[0].toFixed(1)} s.`;
  const count = data.robots.length, rejected = data.robots.filter(each => each.note).length;
  return `${count} robot${count === 1 ? '' : 's'}${rejected ? `, ${rejected} rejected` : ''}. Click one for its route, or its timeline for that moment.`;
}

function pick(robot) {
  picked = robot;
  note.textContent = describe(robot);
  timelines.showPicked(robot);
  const place = robot && placeAt(robot, time);
  if (place && !view.sees(place.x, place.y, 0)) [view.x, view.y] = [place.x, place.y];
  view.draw();
}

function show(seconds) {
  slider.value = time = Math.max(0, Math.min(seconds, end));
  clock.textContent = `${time.toFixed(1)} of ${end.toFixed(1)} s`;
  timelines.showTime(time);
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
  return place && view.sees(place.x, place.y, 0) ? [place.x, place.y] : [];
};

view.onPick = (x, y) => {
  let [nearest, least] = [null, data.radius + 8 / view.scale];
  for (const robot of data.robots) {
    const place = placeAt(robot, time), distance = Math.hypot(place.x - x, place.y - y);
    if (distance < least) [nearest, least] = [robot, distance];
  }
  pick(nearest);
};

const keys = { ' ': play.onclick, ArrowLeft: () => show(time - 1), ArrowRight: () => show(time + 1), Escape: () => pick(null) };
onkeydown = event => {
  if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey || event.target.matches('select, #heat, summary')) return;
  event.preventDefault();
  keys[event.key]();
};
pick(null);
show(0);
