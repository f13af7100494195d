/** Moves a zone's name up or down inside it, where that of a smaller zone stands. */
function spreadLabels(zones) {
  const heightOf = zone => boundsOf(zone)[3] - boundsOf(zone)[1];
  const placed = [];
  for (const zone of zones.filter(each => !each.strips).sort((a, b) => heightOf(a) - heightOf(b))) {
    const [left, bottom, right, top] = boundsOf(zone), [x, y] = zone.label, height = top - bottom;
    const isFree = at => placed.every(other => Math.abs(other[0] - x) > (right - left) / 4 || Math.abs(other[1] - at) > height / 8);
    zone.label = [x, [0, 0.35, -0.35, 0.18, -0.18].map(share => y + share * height).find(isFree) ?? y];
    placed.push(zone.label);
  }
}

function boundsOf({ corners }) {
  const [xs, ys] = [0, 1].map(axis => corners.map(corner => corner[axis]));
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

/** Lists the shown floor's zones with their rules. It takes those off the map, where they would be cut or overprinted. */
function makeZoneList(parent, view, isOpen = false) {
  for (const { zones } of data.byFloor ?? [data]) {
    spreadLabels(zones);
    for (const zone of zones) {
      zone.words = [zone.closed && 'closed at the start', zone.rules].filter(Boolean).join(', ') || 'open at the start';
      zone.rules = '';
    }
  }
  const details = add(parent, 'details', '', { className: 'zones', open: isOpen });
  const summary = add(details, 'summary'), list = add(details, 'ul');

  function goTo(zone) {
    const [left, bottom, right, top] = boundsOf(zone);
    view.show(left - 2, bottom - 2, right + 2, top + 2);
  }
  function refill() {
    details.hidden = data.zones.length === 0;
    summary.textContent = `Zones (${data.zones.length})`;
    list.replaceChildren();
    for (const zone of data.zones) {
      const button = add(add(list, 'li'), 'button', '', { onclick: () => goTo(zone) });
      add(button, 'span', '', { className: 'swatch' }).style.background = (zone.closedAtFirst ?? zone.closed) ? '#d0182f' : zone.colour;
      add(button, 'b', zone.name);
      button.append(`: ${zone.words}`);
    }
  }
  refill();
  return { refill };
}
