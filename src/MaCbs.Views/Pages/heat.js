/** Shows where a simulated run's time went: a bar for each cause, and a heat map of waiting that a box turns on. */
function makeHeatMap(parent, onChange) {
  if (!data.spent?.shares.length) return { draw: () => {} };
  const { shares, square, waiting } = data.spent;
  const details = add(parent, 'details', '', { className: 'spent', open: innerWidth > 760 });
  add(details, 'summary', 'Where the time went');
  for (const { cause, share } of shares) {
    const row = add(details, 'div');
    add(row, 'span', cause);
    add(row, 'meter', '', { value: share });
    add(row, 'span', `${Math.round(100 * share)}%`);
  }
  const most = waiting.reduce((longest, [, , seconds]) => Math.max(longest, seconds), 0);
  const label = add(details, 'label');
  const box = add(label, 'input', '', { type: 'checkbox', id: 'heat', onchange: onChange, disabled: most === 0 });
  label.append(most === 0 ? 'No robot waited' : `Heat map of waiting (darkest: ${Math.ceil(most)} s)`);

  function draw(context, pixel) {
    if (!box.checked) return;
    const side = Math.max(square, 3 * pixel);
    for (const [x, y, seconds] of waiting.filter(([, , , floor = 0]) => floor === shownFloor)) {
      // The root keeps short waits visible beside a station's long ones.
      const heat = Math.sqrt(seconds / most);
      context.fillStyle = `hsl(${45 * (1 - heat)} 95% ${72 - 38 * heat}% / ${0.35 + 0.6 * heat})`;
      context.fillRect(x - side / 2, y - side / 2, side, side);
    }
  }
  return { draw };
}
