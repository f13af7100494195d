const STATE_COLOURS = {
  driving: '#2f74d0', waiting: '#e09a00', pending: '#8a4fc7', arrived: '#1f9d6b', idle: '#7b8494', paused: '#0f8b99',
  held: '#d0182f', rejected: '#8c0f20',
};
const MILLISECONDS_BETWEEN_STATES = 200;

/** What the map shows. Each robot glides from where it was drawn to its latest pose. */
const scene = { robots: new Map(), shapes: new Map(), since: 0, picked: '', route: [] };

function poseNow(robot) {
  const share = Math.min(1, (performance.now() - scene.since) / MILLISECONDS_BETWEEN_STATES);
  const [[fromX, fromY, fromYaw], [x, y, yaw]] = [robot.from, robot.pose];
  const turn = Math.atan2(Math.sin(yaw - fromYaw), Math.cos(yaw - fromYaw));
  return [fromX + share * (x - fromX), fromY + share * (y - fromY), fromYaw + share * turn];
}

function placeRobots(robots) {
  // A site of one floor names none, and a robot of unknown floor is on none.
  const placed = robots.filter(robot => robot.pose && robot.floor === data?.name);
  placed.forEach(robot => robot.from = scene.robots.has(robot.name) ? poseNow(scene.robots.get(robot.name)) : robot.pose);
  scene.robots = new Map(placed.map(robot => [robot.name, robot]));
  scene.since = performance.now();
}

function drawWaits(context, pixel, robots) {
  Object.assign(context, { strokeStyle: '#242b38', lineWidth: pixel, globalAlpha: 0.6 });
  for (const robot of robots) {
    const [x, y] = robot.drawn;
    for (const [toX, toY] of robot.waiting_for.map(name => scene.robots.get(name)?.drawn).filter(Boolean)) {
      const heading = Math.atan2(toY - y, toX - x);
      context.stroke(new Path2D(`M${x},${y} L${toX},${toY}`));
      drawArrow(context, (x + toX) / 2, (y + toY) / 2, heading, 14 * pixel);
    }
  }
  context.globalAlpha = 1;
}

function drawPicked(context, pixel, robot) {
  const [x, y] = robot.drawn;
  Object.assign(context, { strokeStyle: STATE_COLOURS[robot.state], lineWidth: 2 * pixel, lineJoin: 'round' });
  context.stroke(new Path2D(`M${[[x, y], ...scene.route.slice(1)].join(' L')}`));
  drawRing(context, pixel, robot, robot.drawn);
}

function drawRing(context, pixel, robot, pose) {
  Object.assign(context, { strokeStyle: STATE_COLOURS[robot.state], lineWidth: 2 * pixel });
  traceBody(context, { radius: shapeOf(robot).radius + 4 * pixel }, ...pose, 8 * pixel);
  context.stroke();
}

const shapeOf = robot => scene.shapes.get(robot.type) ?? scene.shapes.get('');

function drawLiveRobot(context, pixel, robot) {
  const [shape, [x, y, yaw]] = [shapeOf(robot), robot.drawn];
  context.fillStyle = STATE_COLOURS[robot.state];
  traceBody(context, shape, x, y, yaw, 2.5 * pixel);
  context.fill();
  if (shape.radius < 6 * pixel) return;
  Object.assign(context, { strokeStyle: '#fff', lineWidth: 2 * pixel });
  const nose = 0.8 * (shape.outline ? Math.max(...shape.outline.map(([ahead]) => ahead)) : shape.radius);
  context.stroke(new Path2D(`M${x},${y} l${nose * Math.cos(yaw)},${nose * Math.sin(yaw)}`));
}

function drawScene(context, pixel, view) {
  drawSite(context, pixel, view);
  scene.robots.forEach(robot => robot.drawn = poseNow(robot));
  const inView = [...scene.robots.values()].filter(robot => view.sees(robot.drawn[0], robot.drawn[1], shapeOf(robot).radius));
  drawWaits(context, pixel, inView);
  if (scene.robots.has(scene.picked)) drawPicked(context, pixel, scene.robots.get(scene.picked));
  const picked = pickedRobot();
  if (picked?.goal && picked.goal_floor === data.name) drawRing(context, pixel, picked, picked.goal);
  inView.forEach(robot => drawLiveRobot(context, pixel, robot));
  for (const robot of inView.filter(each => inView.length <= 40 || each.name === scene.picked))
    drawLabel(context, pixel, robot.name, robot.drawn[0], robot.drawn[1] + Math.max(shapeOf(robot).radius, 6 * pixel) + 6 * pixel);
}
