/** Writes a line of text that keeps its size on the screen. */
function drawLabel(context, pixel, text, x, y, colour = '#242b38') {
  context.save();
  context.transform(pixel, 0, 0, -pixel, x, y);
  Object.assign(context, { globalAlpha: 1, font: '12px system-ui, sans-serif', textAlign: 'center', lineJoin: 'round' });
  Object.assign(context, { lineWidth: 3, strokeStyle: '#fff', fillStyle: colour });
  const shown = text.length > 40 ? `${text.slice(0, 39)}…` : text;
  context.strokeText(shown, 0, 0);
  context.fillText(shown, 0, 0);
  context.restore();
}

/** Makes the current path a robot's body. A disc is drawn no smaller than `least`, and so is a shape that would be. */
function traceBody(context, { radius, outline }, x, y, yaw, least = 0) {
  context.beginPath();
  if (!outline || radius < least) {
    context.arc(x, y, Math.max(radius, least), 0, 2 * Math.PI);
    return;
  }
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  outline.forEach(([ahead, left]) => context.lineTo(x + ahead * cos - left * sin, y + ahead * sin + left * cos));
  context.closePath();
}

function drawArrow(context, x, y, yaw, length) {
  const at = (metres, turn = 0) => [x + metres * Math.cos(yaw + turn), y + metres * Math.sin(yaw + turn)];
  context.stroke(new Path2D(`M${at(-length / 2)} L${at(length / 2)} M${at(length / 3, 0.7)} L${at(length / 2)} L${at(length / 3, -0.7)}`));
}

function drawZone(context, pixel, zone) {
  const colour = zone.closed ? '#d0182f' : zone.colour;
  zone.path ??= zone.strips ? pathOf(zone.strips) : new Path2D(`M${zone.corners.join(' L')} Z`);
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, globalAlpha: zone.closed ? 0.3 : 0.14 });
  if (zone.strips) {
    Object.assign(context, { lineWidth: 9 * pixel, lineCap: 'round', globalAlpha: zone.closed ? 0.6 : 0.25 });
    context.stroke(zone.path);
  } else {
    context.fill(zone.path);
    Object.assign(context, { lineWidth: 1.5 * pixel, globalAlpha: 0.9 });
    context.stroke(zone.path);
  }
  Object.assign(context, { lineWidth: 1.5 * pixel, globalAlpha: 0.9 });
  const [xs, ys] = [0, 1].map(axis => zone.corners.map(corner => corner[axis]));
  const [x, y] = zone.label;
  if (Math.max(Math.max(...xs) - Math.min(...xs), Math.max(...ys) - Math.min(...ys)) < 30 * pixel) return;
  if (zone.oneWay !== null) drawArrow(context, x, y - 24 * pixel, zone.oneWay, 26 * pixel);
  drawLabel(context, pixel, zone.name, x, y + 8 * pixel, colour);
  drawLabel(context, pixel, [zone.closed ? 'closed' : '', zone.rules].filter(Boolean).join(', '), x, y - 6 * pixel, colour);
}

function drawPlace(context, pixel, place, isNamed) {
  const [x, y] = place.position;
  const colour = place.isOutOfReach ? '#d0182f' : { station: '#242b38', parking: '#2f74d0', charger: '#1f9d6b' }[place.kind];
  Object.assign(context, { strokeStyle: colour, lineWidth: 1.5 * pixel, globalAlpha: 1 });
  context.strokeRect(x - 5 * pixel, y - 5 * pixel, 10 * pixel, 10 * pixel);
  if (place.yaw !== null) context.stroke(new Path2D(`M${x},${y} l${11 * pixel * Math.cos(place.yaw)},${11 * pixel * Math.sin(place.yaw)}`));
  if (isNamed) drawLabel(context, pixel, place.name, x, y - 19 * pixel, colour);
}

function drawSite(context, pixel, view, layout = data.layout) {
  drawLayout(context, pixel, view, layout);
  data.zones.forEach(zone => drawZone(context, pixel, zone));
  drawEquipment(context, pixel);
  const inView = data.places.filter(({ position }) => view.sees(...position, 0));
  inView.forEach(place => drawPlace(context, pixel, place, view.canName(inView.length)));
  context.globalAlpha = 1;
}
