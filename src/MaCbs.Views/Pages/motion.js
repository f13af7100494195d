// A robot's frames are [time, x, y, yaw, floor], and it moves evenly between those on one floor.
const states = {
  driving: '#2f74d0', turning: '#9cc0ee', waiting: '#f0a020', riding: '#0f8b99',
  at_stop: '#8a4fc7', charging: '#58c27d', idle: '#dfe3ea', rejected: '#d0182f',
};
const wordsOf = state => state === 'at_stop' ? 'at a stop' : state;
const end = data.robots.reduce((latest, robot) => Math.max(latest, robot.frames.at(-1)[0]), Math.max(data.seconds, 0.1));

const turnBetween = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));

const floorOf = frame => frame[4] ?? 0;

function stateBetween([, x0, y0, yaw0, floor0], [, x1, y1, yaw1, floor1]) {
  if (floor0 !== floor1) return 'riding';
  return Math.hypot(x1 - x0, y1 - y0) > 0.015 ? 'driving' : Math.abs(turnBetween(yaw0, yaw1)) > 0.03 ? 'turning' : 'standing';
}

/** How the robot moves from each frame on. To stand just before or after a change of floor is part of the ride. */
function motionsOf({ frames }) {
  const found = frames.slice(1).map((frame, at) => stateBetween(frames[at], frame));
  for (const step of [1, -1]) {
    for (let at = step > 0 ? 0 : found.length - 1; at in found; at += step)
      if (found[at] === 'standing' && found[at - step] === 'riding') found[at] = 'riding';
  }
  return [...found, 'standing'];
}

/** The index of the last item that begins at or before a time, or else 0. */
function indexAt(items, time, startOf) {
  let [low, high] = [0, items.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (startOf(items[middle]) <= time) low = middle; else high = middle;
  }
  return low;
}

function placeAt({ frames, spells }, time) {
  const at = indexAt(frames, time, frame => frame[0]), [from, to] = [frames[at], frames[at + 1]];
  const [t0, x0, y0, yaw0] = from, { state } = spells[indexAt(spells, time, spell => spell.from)];
  const standing = { x: x0, y: y0, yaw: yaw0, floor: floorOf(from), state };
  if (!to || floorOf(from) !== floorOf(to)) return standing;
  const [t1, x1, y1, yaw1] = to, share = (time - t0) / (t1 - t0);
  return { ...standing, x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0), yaw: yaw0 + share * turnBetween(yaw0, yaw1) };
}

/** The stretches of time in which the robot does one thing, up to the end of the run. Its stances say why it stands. */
function spellsOf(robot) {
  const spells = [], { frames } = robot, stances = robot.stances.length ? robot.stances : [[0, 'idle']];
  const append = (state, from, to) => {
    if (spells.at(-1)?.state === state) spells.at(-1).to = to; else spells.push({ state, from, to });
  };
  motionsOf(robot).forEach((motion, index) => {
    let from = frames[index][0];
    const to = frames[index + 1]?.[0] ?? end;
    if (motion !== 'standing') {
      append(motion, from, to);
      return;
    }
    let at = indexAt(stances, from, stance => stance[0]);
    for (; stances[at + 1]?.[0] < to; at++) {
      append(stances[at][1], from, stances[at + 1][0]);
      from = stances[at + 1][0];
    }
    append(stances[at][1], from, to);
  });
  return spells;
}

const secondsOf = (spells, state) => spells.reduce((sum, spell) => spell.state === state ? sum + spell.to - spell.from : sum, 0);
