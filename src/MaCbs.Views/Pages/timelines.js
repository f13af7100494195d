/** Lists each robot's timeline. `onClick(robot, seconds)` gets no seconds for a click on the name. */
function makeTimelines(parent, onClick) {
  const columns = 500, frame = add(parent, 'div', '', { className: 'timelines' }), list = add(frame, 'ul');
  const cursor = add(add(frame, 'div', '', { className: 'cursor' }), 'div');
  const rows = new Map(data.robots.map(robot => {
    const row = add(add(list, 'li'), 'button', '', { onclick: event => onClick(robot, event.target === bar ? end * event.offsetX / bar.clientWidth : undefined) });
    add(row, 'span', '', { className: 'dot' }).style.background = robot.colour;
    add(row, 'span', robot.name, { className: robot.failure ? 'name failed' : 'name', title: robot.name });
    // This keeps it in memory, for a fleet's many small canvases would each be a layer of the page.
    const bar = add(row, 'canvas', '', { width: columns, height: 1 }), context = bar.getContext('2d', { willReadFrequently: true });
    for (const { state, from, to } of robot.spells) {
      context.fillStyle = states[state];
      context.fillRect(columns * from / end, 0, columns * (to - from) / end, 1);
    }
    return [robot, row];
  }));
  return {
    showTime: seconds => { cursor.style.marginLeft = `${100 * seconds / end}%`; },
    showPicked: picked => {
      rows.forEach((row, robot) => { row.ariaPressed = robot === picked; });
      rows.get(picked)?.scrollIntoView({ block: 'nearest' });
    },
    sort: order => list.append(...[...data.robots].sort(order).map(robot => rows.get(robot).parentNode)),
  };
}
