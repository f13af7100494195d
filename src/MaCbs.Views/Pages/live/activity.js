export const COLOURS = {
  blue: '#2563c9', amber: '#b26a00', violet: '#7c46bd', green: '#16805a', grey: '#667085', teal: '#0b7c8a',
  red: '#c8162d', orange: '#d1490b', dark: '#344054',
};

/** What a robot may be doing, in a supervisor's words, and its colour in the list and on the map. */
export const ACTIVITIES = {
  'driving': COLOURS.blue,
  'waiting': COLOURS.amber,
  'pending': COLOURS.violet,
  'at a stop': COLOURS.green,
  'arrived': COLOURS.green,
  'charging': COLOURS.green,
  'parked': COLOURS.grey,
  'idle': COLOURS.grey,
  'paused': COLOURS.teal,
  'out of service': COLOURS.dark,
  'awaits confirmation': COLOURS.orange,
  'awaits a decision': COLOURS.orange,
  'held': COLOURS.red,
  'rejected': COLOURS.red,
};

export const isFaulty = robot => robot.state === 'held' || robot.state === 'rejected';

export function activityOf(robot) {
  if (isFaulty(robot)) return robot.state;
  if (robot.awaits === 'confirmation') return 'awaits confirmation';
  if (robot.awaits === 'decision') return 'awaits a decision';
  if (robot.state === 'paused') return 'paused';
  if (!robot.in_service) return 'out of service';
  if (robot.state !== 'arrived') return robot.state;
  return { job: robot.own_goal ? 'arrived' : 'at a stop', charging: 'charging', parking: 'parked' }[robot.task] ?? 'arrived';
}

/** What else is so of a robot, which its activity does not say. */
export function marksOf(robot) {
  const marks = [robot.paused && 'paused', !robot.in_service && 'out of service', robot.loaded && 'loaded'];
  return marks.filter(mark => mark && mark !== activityOf(robot));
}
