const aside = document.querySelector('aside');
const end = data.robots.reduce((latest, robot) => Math.max(latest, robot.frames.at(-1)[0]), 0.1);
const states = { driving: '#2f74d0', turning: '#9cc0ee', waiting: '#f0a020', done: '#dfe3ea' };
let time = 0, picked = null, playedAt = null;

const turnBetween = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));

function stateBetween([, x0, y0, yaw0], [, x1, y1, yaw1]) {
  return Math.hypot(x1 - x0, y1 - y0) > 0.015 ? 'driving' : Math.abs(turnBetween(yaw0, yaw1)) > 0.03 ? 'turning' : 'waiting';
}

/** The robot's x, y, yaw and state at the present time. */
function now({ frames }) {
  if (time >= frames.at(-1)[0]) return [...frames.at(-1).slice(1), 'done'];
  let [low, high] = [0, frames.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = frames[middle][0] <= time ? [middle, high] : [low, middle];
  }
  const [[t0, x0, y0, yaw0], [t1, x1, y1, yaw1]] = [frames[low], frames[high]], share = (time - t0) / (t1 - t0);
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0), yaw0 + share * turnBetween(yaw0, yaw1), stateBetween(frames[low], frames[high])];
}

function drawRobot(context, pixel, robot) {
  const [x, y, yaw, state] = now(robot), radius = Math.max(data.radius, 3 * pixel);
  context.globalAlpha = picked && picked !== robot ? 0.45 : 1;
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  [context.fillStyle, context.strokeStyle, context.lineWidth] = [robot.colour, states.waiting, 5 * pixel];
  if (state === 'waiting') context.stroke();
  context.fill();
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x + radius * Math.cos(yaw), y + radius * Math.sin(yaw));
  [context.strokeStyle, context.lineWidth] = ['#fff', radius / 4];
  context.stroke();
}

const view = makeView((context, pixel) => {
  context.lineJoin = 'round';
  for (const robot of picked ? [picked] : data.robots.length <= 20 ? data.robots : []) {
    [context.strokeStyle, context.lineWidth, context.globalAlpha] = [robot.colour, (picked ? 3 : 1.5) * pixel, picked ? 0.9 : 0.4];
    context.stroke(robot.route ??= new Path2D('M' + robot.frames.map(([, x, y]) => `${x},${y}`).join(' L')));
  }
  data.robots.forEach(robot => drawRobot(context, pixel, robot));
});

add(aside, 'h1', document.title);
const controls = add(aside, 'div', '', { className: 'controls' });
const play = add(controls, 'button', 'Play', { id: 'play', onclick: () => setPlaying(playedAt === null) });
const speed = add(controls, 'select', '', { title: 'Speed' });
[1, 4, 16, 64].forEach(factor => add(speed, 'option', `${factor}×`, { value: factor, selected: factor === 4 }));
const clock = add(controls, 'span', '', { id: 'clock' });
const slider = add(controls, 'input', '', { type: 'range', title: 'Time', min: 0, max: end, step: 'any', value: 0, oninput: () => show(+slider.value) });
const key = add(aside, 'p');
for (const [state, colour] of Object.entries(states)) {
  add(key, 'span', '', { className: 'swatch' }).style.background = colour;
  key.append(`${state} `);
}
const note = add(aside, 'p', '', { id: 'note' });
const list = add(aside, 'ul', '', { className: 'timelines' });
for (const robot of data.robots) {
  robot.row = add(add(list, 'li'), 'button', '', { onclick: () => pick(robot === picked ? null : robot) });
  add(robot.row, 'span', robot.name, { title: robot.name }).style.color = robot.colour;
  const bar = add(robot.row, 'canvas', '', { width: 400, height: 1 }).getContext('2d');
  [...robot.frames.slice(1), null].forEach((next, index) => {
    bar.fillStyle = states[next ? stateBetween(robot.frames[index], next) : 'done'];
    bar.fillRect(400 * robot.frames[index][0] / end, 0, 400, 1);
  });
}

function pick(robot) {
  picked = robot;
  data.robots.forEach(each => each.row.classList.toggle('picked', each === picked));
  note.textContent = !picked ? 'Click a robot or its timeline to see its route.'
    : `${picked.name}: ${picked.note || `done after ${picked.frames.at(-1)[0].toFixed(1)} s`}`;
  picked?.row.scrollIntoView({ block: 'nearest' });
  view.draw();
}

function show(seconds) {
  slider.value = time = Math.min(seconds, end);
  clock.textContent = `${time.toFixed(1)} of ${end.toFixed(1)} s`;
  list.style.setProperty('--played', time / end);
  view.draw();
}

function setPlaying(isPlaying) {
  [playedAt, play.textContent] = isPlaying ? [performance.now(), 'Pause'] : [null, 'Play'];
  if (isPlaying && time >= end) show(0);
  if (isPlaying) requestAnimationFrame(step);
}

function step() {
  if (playedAt === null) return;
  const before = playedAt;
  playedAt = performance.now();
  show(time + speed.value * (playedAt - before) / 1000);
  if (time < end) requestAnimationFrame(step); else setPlaying(false);
}

view.onPick = (x, y) => pick(data.robots.find(robot => {
  const [robotX, robotY] = now(robot);
  return Math.hypot(robotX - x, robotY - y) <= data.radius + 5 / view.scale;
}) ?? null);
pick(null);
show(0);
