// A robot's frames are [time, x, y, yaw, floor], and it moves evenly between those on one floor.
const states = {
  driving: '#2f74d0', turning: '#9cc0ee', waiting: '#f0a020', riding: '#0f8b99', done: '#dfe3ea', rejected: '#d0182f',
};
const end = data.robots.reduce((latest, robot) => Math.max(latest, robot.frames.at(-1)[0]), 0.1);

const turnBetween = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));
const lastState = robot => robot.note ? 'rejected' : 'done';

const floorOf = frame => frame[4] ?? 0;

function stateBetween([, x0, y0, yaw0, floor0], [, x1, y1, yaw1, floor1]) {
  if (floor0 !== floor1) return 'riding';
  return Math.hypot(x1 - x0, y1 - y0) > 0.015 ? 'driving' : Math.abs(turnBetween(yaw0, yaw1)) > 0.03 ? 'turning' : 'waiting';
}

/** What the robot does from each frame on. To stand just before or after a change of floor is part of the ride. */
function statesOf(robot) {
  const { frames } = robot;
  const found = frames.map((frame, at) => frames[at + 1] ? stateBetween(frame, frames[at + 1]) : lastState(robot));
  for (const step of [1, -1]) {
    for (let at = step > 0 ? 0 : found.length - 1; at in found; at += step)
      if (found[at] === 'waiting' && found[at - step] === 'riding') found[at] = 'riding';
  }
  return found;
}

function placeAt(robot, time) {
  const { frames } = robot;
  const standing = at => {
    const [, x, y, yaw] = frames[at];
    return { x, y, yaw, floor: floorOf(frames[at]), state: robot.states[at] };
  };
  let [low, high] = [0, frames.length - 1];
  if (time >= frames[high][0] || high === 0) return standing(high);
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (frames[middle][0] <= time) low = middle; else high = middle;
  }
  if (floorOf(frames[low]) !== floorOf(frames[high])) return standing(low);
  const [[t0, x0, y0, yaw0], [t1, x1, y1, yaw1]] = [frames[low], frames[high]], share = (time - t0) / (t1 - t0);
  const [x, y, yaw] = [x0 + share * (x1 - x0), y0 + share * (y1 - y0), yaw0 + share * turnBetween(yaw0, yaw1)];
  return { ...standing(low), x, y, yaw };
}

/** The stretches of time in which the robot does one thing, up to the end of the run. */
function spellsOf(robot) {
  const spells = [];
  robot.frames.forEach((frame, index) => {
    const state = robot.states[index], to = robot.frames[index + 1]?.[0] ?? end;
    if (spells.at(-1)?.state === state) spells.at(-1).to = to; else spells.push({ state, from: frame[0], to });
  });
  return spells;
}

const secondsOf = (spells, state) => spells.reduce((sum, spell) => spell.state === state ? sum + spell.to - spell.from : sum, 0);
