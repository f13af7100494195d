// A robot's frames are [time, x, y, yaw], and it moves evenly between them.
const states = { driving: '#2f74d0', turning: '#9cc0ee', waiting: '#f0a020', done: '#dfe3ea', rejected: '#d0182f' };
const end = data.robots.reduce((latest, robot) => Math.max(latest, robot.frames.at(-1)[0]), 0.1);

const turnBetween = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));
const lastState = robot => robot.note ? 'rejected' : 'done';

function stateBetween([, x0, y0, yaw0], [, x1, y1, yaw1]) {
  return Math.hypot(x1 - x0, y1 - y0) > 0.015 ? 'driving' : Math.abs(turnBetween(yaw0, yaw1)) > 0.03 ? 'turning' : 'waiting';
}

function placeAt(robot, time) {
  const { frames } = robot;
  let [low, high] = [0, frames.length - 1];
  if (time >= frames[high][0] || high === 0) return { x: frames[high][1], y: frames[high][2], yaw: frames[high][3], state: lastState(robot) };
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (frames[middle][0] <= time) low = middle; else high = middle;
  }
  const [[t0, x0, y0, yaw0], [t1, x1, y1, yaw1]] = [frames[low], frames[high]], share = (time - t0) / (t1 - t0);
  return { x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0), yaw: yaw0 + share * turnBetween(yaw0, yaw1), state: stateBetween(frames[low], frames[high]) };
}

/** The stretches of time in which the robot does one thing, up to the end of the run. */
function spellsOf(robot) {
  const spells = [];
  robot.frames.forEach((frame, index) => {
    const next = robot.frames[index + 1], state = next ? stateBetween(frame, next) : lastState(robot), to = next?.[0] ?? end;
    if (spells.at(-1)?.state === state) spells.at(-1).to = to; else spells.push({ state, from: frame[0], to });
  });
  return spells;
}

const secondsOf = (spells, state) => spells.reduce((sum, spell) => spell.state === state ? sum + spell.to - spell.from : sum, 0);
