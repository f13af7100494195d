const EQUIPMENT_COLOURS = { lift: '#0f8b99', door: '#9a5b1e', open: '#1f9d6b', fault: '#d0182f' };

/** The share of its way from each post that a door's leaf covers. */
const LEAF_SHARES = { open: 0.08, moving: 0.3, closed: 0.5 };

function drawLeaves(context, pixel, [[fromX, fromY], [toX, toY]], state, colour) {
  const share = LEAF_SHARES[state] ?? LEAF_SHARES.closed;
  const at = part => [fromX + part * (toX - fromX), fromY + part * (toY - fromY)];
  context.strokeStyle = state === 'open' ? EQUIPMENT_COLOURS.open : colour;
  context.lineWidth = pixel;
  context.stroke(pathOf([[at(0), at(1)]]));
  context.lineWidth = 5 * pixel;
  context.stroke(pathOf([[at(0), at(share)], [at(1 - share), at(1)]]));
}

/** Writes a name, and under it a fault or some other words. */
function drawCaption(context, pixel, name, words, x, y, colour) {
  drawLabel(context, pixel, name, x, y + (words ? 14 * pixel : 0), colour);
  if (words) drawLabel(context, pixel, words, x, y, colour);
}

/** A shaft is filled while its cabin is on this floor, and dashed while it is elsewhere. */
function drawLift(context, pixel, { name, corners, seen }) {
  const colour = seen?.fault ? EQUIPMENT_COLOURS.fault : EQUIPMENT_COLOURS.lift;
  const isHere = seen?.floor === (data.name ?? '');
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 2 * pixel, globalAlpha: 0.25 });
  if (isHere) context.fill(pathOf([corners]));
  context.globalAlpha = 1;
  context.setLineDash(seen && !isHere ? [4 * pixel, 4 * pixel] : []);
  context.stroke(pathOf([corners]));
  context.setLineDash([]);
  drawLeaves(context, pixel, [corners[0], corners[3]], isHere ? seen.doors : 'closed', colour);
  const title = seen?.floor && !isHere ? `lift ${name}: at ${seen.floor}` : `lift ${name}`;
  const top = Math.max(...corners.map(([, y]) => y));
  drawCaption(context, pixel, title, seen?.fault, (corners[0][0] + corners[2][0]) / 2, top + 5 * pixel, colour);
}

function drawDoor(context, pixel, { name, endpoints, seen }) {
  const colour = seen?.fault ? EQUIPMENT_COLOURS.fault : EQUIPMENT_COLOURS.door;
  drawLeaves(context, pixel, endpoints, seen?.state, colour);
  const [[fromX, fromY], [toX, toY]] = endpoints;
  if (!seen?.fault && Math.hypot(toX - fromX, toY - fromY) < 20 * pixel) return;
  drawCaption(context, pixel, name, seen?.fault, (fromX + toX) / 2, Math.max(fromY, toY) + 7 * pixel, colour);
}

/** Draws the floor's lifts and doors, each as its `seen` has it. One with none is drawn shut. */
function drawEquipment(context, pixel) {
  context.save();
  Object.assign(context, { globalAlpha: 1, lineCap: 'butt' });
  data.lifts.forEach(lift => drawLift(context, pixel, lift));
  data.doors.forEach(door => drawDoor(context, pixel, door));
  context.restore();
}
