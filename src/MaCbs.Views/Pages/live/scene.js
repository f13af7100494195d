// Draws the robots on the floor. `data`, and the functions that are not imported, are those of drawing.js.
import { ACTIVITIES, COLOURS, activityOf, isFaulty } from './activity.js';

export const MILLISECONDS_BETWEEN_STATES = 200;
const LONGEST_LABEL = 20;

/** What the map shows. Each robot glides from where it was drawn to its latest pose. */
export const scene = { robots: new Map(), since: 0, picked: null, route: [] };

export const shapeOf = robot => data.types.find(type => type.name === robot.type) ?? data.types.at(-1);

const colourOf = robot => ACTIVITIES[activityOf(robot)];
const labelOf = name => name.length > LONGEST_LABEL ? `${name.slice(0, 6)}…${name.slice(7 - LONGEST_LABEL)}` : name;

export function poseNow(robot) {
  const share = Math.min(1, (performance.now() - scene.since) / MILLISECONDS_BETWEEN_STATES);
  const [[fromX, fromY, fromYaw], [x, y, yaw]] = [robot.from, robot.pose];
  const turn = Math.atan2(Math.sin(yaw - fromYaw), Math.cos(yaw - fromYaw));
  return [fromX + share * (x - fromX), fromY + share * (y - fromY), fromYaw + share * turn];
}

/** Takes the robots of the floor that is shown. Returns whether any of them has moved. */
export function placeRobots(robots) {
  // A site of one floor names none, and a robot of unknown floor is on none.
  const placed = robots.filter(robot => robot.pose && robot.floor === data.name).map(robot => {
    const old = scene.robots.get(robot.name);
    return { ...robot, from: old ? poseNow(old) : robot.pose };
  });
  scene.robots = new Map(placed.map(robot => [robot.name, robot]));
  scene.since = performance.now();
  return placed.some(({ from, pose }) => pose.some((number, axis) => Math.abs(number - from[axis]) > 0.002));
}

function drawWaits(context, pixel, robots) {
  Object.assign(context, { strokeStyle: COLOURS.dark, lineWidth: pixel, globalAlpha: 0.6 });
  for (const robot of robots) {
    const [x, y] = robot.drawn;
    for (const [toX, toY] of robot.waiting_for.map(name => scene.robots.get(name)?.drawn).filter(Boolean)) {
      context.stroke(pathOf([[[x, y], [toX, toY]]]));
      drawArrow(context, (x + toX) / 2, (y + toY) / 2, Math.atan2(toY - y, toX - x), 14 * pixel);
    }
  }
  context.globalAlpha = 1;
}

function drawRing(context, pixel, robot, pose) {
  Object.assign(context, { strokeStyle: colourOf(robot), lineWidth: 2 * pixel, lineJoin: 'round' });
  traceBody(context, { radius: shapeOf(robot).radius + 4 * pixel }, ...pose, 8 * pixel);
  context.stroke();
}

function drawPicked(context, pixel, picked) {
  if (picked.goal && picked.goal_floor === data.name) drawRing(context, pixel, picked, picked.goal);
  const pose = scene.robots.get(picked.name)?.drawn;
  if (!pose) return;
  drawRing(context, pixel, picked, pose);
  context.stroke(pathOf([[pose.slice(0, 2), ...scene.route.slice(1)]]));
}

function drawBody(context, pixel, robot) {
  const [shape, [x, y, yaw]] = [shapeOf(robot), robot.drawn];
  context.fillStyle = colourOf(robot);
  traceBody(context, shape, x, y, yaw, 2.5 * pixel);
  context.fill();
  if (shape.radius < 6 * pixel) return;
  Object.assign(context, { strokeStyle: '#fff', lineWidth: 2 * pixel });
  const nose = 0.8 * (shape.outline ? Math.max(...shape.outline.map(([ahead]) => ahead)) : shape.radius);
  context.stroke(pathOf([[[x, y], [x + nose * Math.cos(yaw), y + nose * Math.sin(yaw)]]]));
}

/** Signs in pixels, which tell these robots apart at any zoom and without colour. */
const SIGNS = [
  { fits: isFaulty, colour: COLOURS.red, path: new Path2D('M-3,-3 L3,3 M3,-3 L-3,3') },
  { fits: robot => robot.awaits || robot.loaded, colour: COLOURS.orange, path: new Path2D('M0,-4.5 V1 M0,2.5 V4.5') },
  { fits: robot => robot.paused, colour: COLOURS.teal, path: new Path2D('M-2,-3.5 V3.5 M2,-3.5 V3.5') },
  { fits: robot => !robot.in_service, colour: COLOURS.dark, path: new Path2D('M-4,0 H4') },
];

function drawSigns(context, pixel, robot) {
  SIGNS.filter(sign => sign.fits(robot)).forEach(({ colour, path }, index) => {
    const aside = shapeOf(robot).radius + (5 + 15 * index) * pixel;
    context.save();
    context.transform(pixel, 0, 0, -pixel, robot.drawn[0] + aside, robot.drawn[1]);
    Object.assign(context, { fillStyle: colour, strokeStyle: '#fff', lineWidth: 1.8, lineCap: 'butt' });
    traceBody(context, { radius: 8 }, 0, 0, 0);
    context.fill();
    context.stroke();
    context.stroke(path);
    context.restore();
  });
}

export function drawScene(context, pixel, view) {
  drawSite(context, pixel, view);
  scene.robots.forEach(robot => robot.drawn = poseNow(robot));
  const inView = [...scene.robots.values()].filter(robot => view.sees(robot.drawn[0], robot.drawn[1], shapeOf(robot).radius));
  drawWaits(context, pixel, inView);
  if (scene.picked) drawPicked(context, pixel, scene.picked);
  inView.forEach(robot => drawBody(context, pixel, robot));
  inView.forEach(robot => drawSigns(context, pixel, robot));
  const isRoomy = view.canName(inView.length);
  for (const robot of inView.filter(each => isRoomy || each.name === scene.picked?.name)) {
    const above = Math.max(shapeOf(robot).radius, 6 * pixel) + 6 * pixel;
    drawLabel(context, pixel, labelOf(robot.name), robot.drawn[0], robot.drawn[1] + above);
  }
}
