const LAYOUT_COLOURS = { used: '#8794a8', unused: '#e07a1f', cutOff: '#d0182f', single: '#8a4fc7' };
const MOST_ARROWS = 3000;

/** One path of some lines, each a list of points. */
function pathOf(lines) {
  const path = new Path2D();
  for (const [first, ...rest] of lines) {
    path.moveTo(...first);
    rest.forEach(point => path.lineTo(...point));
  }
  return path;
}

/** An edge that is driven in reverse gets a second arrowhead. */
function arrowheadsOf({ arrow: [x, y, yaw], backed }, size) {
  const behind = ([fromX, fromY], metres, turn) =>
    [fromX - metres * Math.cos(yaw + turn), fromY - metres * Math.sin(yaw + turn)];
  const tips = backed ? [[x, y], behind([x, y], 0.6 * size, 0)] : [[x, y]];
  return tips.map(tip => [behind(tip, size, 0.5), tip, behind(tip, size, -0.5)]);
}

/** The dashes of two opposed edges would otherwise fill each other's gaps. */
function inOneDirection(points) {
  return `${points[0]}` < `${points.at(-1)}` ? points : [...points].reverse();
}

/** Draws edges, with arrowheads on those that are long enough on the screen. Unused ones are dashed. */
function drawLayout(context, pixel, view, edges) {
  edges.kinds ??= ['used', 'unused'].map(kind => {
    const members = edges.filter(edge => (edge.unused ? 'unused' : 'used') === kind);
    return { kind, members, path: pathOf(members.map(edge => inOneDirection(edge.points))) };
  });
  const spanOf = ({ points: [[x, y]], arrow }) => Math.hypot(arrow[0] - x, arrow[1] - y);
  context.save();
  // A pale band stays in sight under the routes.
  Object.assign(context, { strokeStyle: LAYOUT_COLOURS.used, lineWidth: Math.min(6 * pixel, 0.4), globalAlpha: 0.2 });
  context.stroke(edges.kinds[0].path);
  Object.assign(context, { lineWidth: 1.5 * pixel, lineJoin: 'round', globalAlpha: 1 });
  for (const { kind, members, path } of edges.kinds) {
    context.strokeStyle = LAYOUT_COLOURS[kind];
    context.setLineDash(kind === 'unused' ? [5 * pixel, 5 * pixel] : []);
    context.stroke(path);
    context.setLineDash([]);
    const shown = members.filter(edge => view.sees(edge.arrow[0], edge.arrow[1], 0) && spanOf(edge) > 12 * pixel);
    if (shown.length <= MOST_ARROWS) context.stroke(pathOf(shown.flatMap(edge => arrowheadsOf(edge, 7 * pixel))));
  }
  context.restore();
}
