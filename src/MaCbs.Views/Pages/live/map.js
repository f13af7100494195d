// Which floor the map shows, where it looks, and what a click on it does.
import { Feed, apiPath } from './api.js';
import { command } from './commands.js';
import { byId, h, render } from './dom.js';
import { offerStop } from './form.js';
import { MILLISECONDS_BETWEEN_STATES, drawScene, placeRobots, poseNow, scene, shapeOf } from './scene.js';
import { findRobot, openRobot, opened, state, update } from './state.js';

const PIXELS_OF_REACH = 16;
const PIXELS_OF_A_SHOWN_ROBOT = 9;

export const floorFeed = new Feed(Infinity);
export let view = null;

/** The floor to show, and the one that the picked robot was last on. Both are undefined on a site of one floor. */
let wantedFloor, followedFloor;

/** Moves the view, once the wanted floor is drawn. */
let pendingMove = null;
let isDrawn = false, placedFleet = null, frame = 0;

export function goToRobot(name) {
  openRobot(name);
  followedFloor = undefined;
  pendingMove = () => {
    const robot = scene.robots.get(name);
    if (robot) view.centre(robot.pose[0], robot.pose[1], PIXELS_OF_A_SHOWN_ROBOT / shapeOf(robot).radius);
  };
}

export function goToZone({ name, floor }) {
  wantedFloor = floor;
  pendingMove = () => {
    const corners = data.zones.find(zone => zone.name === name)?.corners;
    if (!corners) return;
    const [xs, ys] = [0, 1].map(axis => corners.map(corner => corner[axis]));
    view.show(Math.min(...xs) - 3, Math.min(...ys) - 3, Math.max(...xs) + 3, Math.max(...ys) + 3);
  };
  update();
}

function nearest(things, positionOf, [x, y], metres = Infinity) {
  const away = thing => Math.hypot(positionOf(thing)[0] - x, positionOf(thing)[1] - y);
  const best = things.reduce((a, b) => away(b) < away(a) ? b : a, things[0]);
  return best && away(best) <= metres ? best : null;
}

/** No click is exact enough to lie on a layout, so a robot that has one goes to the nearest node. */
function goalAt(robot, point) {
  if (!shapeOf(robot).hasLayout) return [...point, robot.pose?.[2] ?? 0];
  const arrivals = data.layout.map(({ points, yaw }) => [...points.at(-1), yaw]);
  return nearest(arrivals, arrival => arrival, point) ?? [...point, 0];
}

function send(robot, place, point) {
  const goal = place ? { place: place.name } : { pose: goalAt(robot, point), floor: data.name };
  const where = place?.name ?? `(${goal.pose[0].toFixed(2)}, ${goal.pose[1].toFixed(2)})`;
  command(`Send ${robot.name} to ${where}`, 'PUT', `${apiPath('robots', robot.name)}/goal`, goal);
  update({ sending: null });
}

function click(...point) {
  const reach = PIXELS_OF_REACH / view.scale;
  const place = nearest(data.places, each => each.position, point, reach);
  const robot = nearest([...scene.robots.values()], poseNow, point, 0.5 + reach);
  const sent = findRobot(state.sending);
  if (sent) send(sent, place, point);
  else if (place && state.tab === 'new' && !state.detail) offerStop(place.name);
  else if (robot) openRobot(robot.name);
  else if (opened('robot')) update({ detail: null });
}

function offerDestinations() {
  const options = destinations => destinations.map(({ name, kind, floor }) =>
    h('option', { key: name, value: name }, floor ? `${name} (${kind} on ${floor})` : `${name} (${kind})`));
  render(byId('places'), options(data.destinations.filter(({ kind }) => kind !== 'group')));
  render(byId('stations'), options(data.destinations.filter(({ kind }) => kind === 'group' || kind === 'station')));
}

function useFloor(floor) {
  data = floor;
  isDrawn = false;
  placedFleet = null;
  scene.robots.clear();
  view ??= Object.assign(makeView((context, pixel) => drawScene(context, pixel, view)), {
    onPick: click,
    onFloor: name => {
      wantedFloor = name;
      update();
    },
    onLoad: () => {
      isDrawn = true;
      update();
    },
  });
  view.offerFloors(state.fleet.floors ?? []);
  view.loadFloor();
  offerDestinations();
}

/** Goes to the picked robot's floor when that changes, unless a goal for it is about to be clicked on another. */
function followFloor(picked) {
  const { floor: revision, floors } = state.fleet;
  if (picked?.floor && picked.floor !== followedFloor && !state.sending) wantedFloor = picked.floor;
  followedFloor = picked?.floor;
  if (!floors?.includes(wantedFloor)) wantedFloor = floors?.[0];
  const path = wantedFloor ? `floor?name=${encodeURIComponent(wantedFloor)}` : 'floor';
  floorFeed.follow(revision ? path : null, revision);
  if (floorFeed.value && floorFeed.value !== data) useFloor(floorFeed.value);
}

function glide() {
  view.draw();
  if (performance.now() - scene.since < MILLISECONDS_BETWEEN_STATES) frame = requestAnimationFrame(glide);
}

function useFleet(fleet) {
  placedFleet = fleet;
  const closed = new Set(fleet.zones.filter(zone => zone.closed).map(zone => zone.name));
  data.zones.forEach(zone => zone.closed = closed.has(zone.name));
  data.lifts.forEach(lift => lift.seen = fleet.lifts?.[lift.name]);
  data.doors.forEach(door => door.seen = fleet.doors?.[door.name]);
  const hasMoved = placeRobots(fleet.robots);
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(hasMoved ? glide : view.draw);
}

/** `picked` is the robot that stands out, if any, and `route` its way. */
export function showMap(picked, route) {
  followFloor(picked);
  if (!view) return;
  Object.assign(scene, { picked, route });
  if (placedFleet !== state.fleet) useFleet(state.fleet);
  if (!pendingMove || !isDrawn || data !== floorFeed.value) return;
  pendingMove();
  pendingMove = null;
}
