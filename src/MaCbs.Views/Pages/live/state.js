/** What all parts of the page share. Whoever changes it calls `update`. */
export const state = {
  /** The latest body of /api/fleet. */
  fleet: null,
  mayCommand: false,
  tab: 'robots',
  /** The robot or the job that is shown over the tab, as `{ kind, name }`. */
  detail: null,
  /** The robot whose goal the next click on the map is. */
  sending: null,
};

const listeners = [];
let isDue = false;

export const onUpdate = listener => listeners.push(listener);

/** Shows the page anew, once for all the changes of this task. */
export function update(changes = {}) {
  Object.assign(state, changes);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    listeners.forEach(listener => listener());
  });
}

export const findRobot = name => state.fleet.robots.find(robot => robot.name === name);

export const openJob = id => update({ detail: { kind: 'job', name: id }, sending: null });

export const openRobot = name => update({ detail: { kind: 'robot', name }, sending: null });

export const openTab = tab => update({ tab, detail: null, sending: null });

/** The name of the robot or the job whose details are shown, or null. */
export const opened = kind => state.detail?.kind === kind ? state.detail.name : null;
