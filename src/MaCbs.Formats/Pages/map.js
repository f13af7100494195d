const aside = document.querySelector('aside');
add(aside, 'h1', document.title);
data.facts.forEach(fact => add(aside, 'p', fact));
add(aside, 'p', 'Drag to move, scroll to zoom, double-click to see it all.');

add(aside, 'h2', 'Key');
const key = add(aside, 'ul');
for (const { colour, name } of data.key) {
  const row = add(key, 'li');
  add(row, 'span', '', { className: 'swatch' }).style.background = colour;
  row.append(name);
}
const roadmapLabel = add(add(key, 'li'), 'label');
const showsRoadmap = add(roadmapLabel, 'input', '', { type: 'checkbox', checked: true });
roadmapLabel.append(' Roadmap');

const roadmap = new Path2D();
for (const [a, b] of data.edges) {
  roadmap.moveTo(...data.vertices[a]);
  roadmap.lineTo(...data.vertices[b]);
}

const view = makeView((context, pixel) => {
  [context.strokeStyle, context.lineWidth, context.lineCap] = ['#2f74d0', Math.min(1.5 * pixel, data.footprint / 3), 'round'];
  if (showsRoadmap.checked) context.stroke(roadmap);
  context.strokeStyle = '#d0182f';
  for (const { gate, place } of data.cutOff.filter(region => region.gate)) {
    context.lineWidth = 3 * pixel;
    context.stroke(new Path2D(`M${gate[0]} L${gate[1]}`));
    // The ring is a robot's footprint, once the view is close enough to show one.
    context.lineWidth = 1.5 * pixel;
    context.beginPath();
    context.arc(...place, Math.max(data.footprint, 7 * pixel), 0, 2 * Math.PI);
    context.stroke();
  }
});
showsRoadmap.onchange = view.draw;

if (data.warnings.length) add(aside, 'h2', 'Warnings');
data.warnings.forEach(warning => add(aside, 'p', warning));

add(aside, 'h2', 'Floor that cannot be reached');
add(aside, 'p', data.cutOffSummary);
const regions = add(aside, 'ol');
for (const { text, place: [x, y] } of data.cutOff) {
  const reach = 12 * data.footprint;
  add(add(regions, 'li'), 'button', text, { onclick: () => view.show(x - reach, y - reach, x + reach, y + reach) });
}
