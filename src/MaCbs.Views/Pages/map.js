const aside = document.querySelector('aside');
add(aside, 'h1', document.title);
data.facts.forEach(fact => add(aside, 'p', fact));
add(aside, 'p', 'Drag to move, scroll to zoom, double-click to see it all.');

add(aside, 'h2', 'Key');
const key = add(aside, 'ul');
const layoutKey = [
  { colour: LAYOUT_COLOURS.used, name: 'An edge. » marks one driven in reverse' },
  { colour: LAYOUT_COLOURS.unused, name: 'An edge that the type cannot drive' },
  { colour: LAYOUT_COLOURS.cutOff, name: 'An edge on no round trip' },
  { colour: LAYOUT_COLOURS.single, name: 'A single lane, or a place that blocks one' },
];
for (const { colour, name } of [...data.key, ...data.layout.length ? layoutKey : []]) {
  const row = add(key, 'li');
  add(row, 'span', '', { className: 'swatch' }).style.background = colour;
  row.append(name);
}
const roadmapLabel = add(add(key, 'li'), 'label', '', { hidden: !data.hasRoadmap });
const showsRoadmap = add(roadmapLabel, 'input', '', { type: 'checkbox', checked: true });
roadmapLabel.append(' Roadmap');

function lanesOf({ vertices, edges }, isWanted) {
  const lanes = new Path2D();
  for (const [a, b] of edges.filter(isWanted)) {
    lanes.moveTo(...vertices[a]);
    lanes.lineTo(...vertices[b]);
  }
  return lanes;
}
const roadmap = lanesOf(data, () => true);
const firstFloor = data.floor;
let type = null;

function drawFindings(context, pixel) {
  type.paths ??= { single: pathOf(type.singleLanes), cutOff: pathOf(type.cutOffEdges) };
  Object.assign(context, { lineWidth: 7 * pixel, lineJoin: 'round', globalAlpha: 0.3 });
  for (const [kind, path] of Object.entries(type.paths)) {
    context.strokeStyle = LAYOUT_COLOURS[kind];
    context.stroke(path);
  }
  context.globalAlpha = 1;
}

function drawRoadmapOfType(context) {
  type.reached ??= lanesOf(type, ([, , isReached]) => isReached);
  type.unreached ??= lanesOf(type, ([, , isReached]) => !isReached);
  context.stroke(type.reached);
  context.strokeStyle = '#d0182f';
  context.stroke(type.unreached);
}

function drawBodies(context, pixel, entries, colour) {
  Object.assign(context, { lineWidth: 2 * pixel, strokeStyle: colour });
  for (const { name, place } of entries) {
    traceBody(context, type, ...place, data.places.find(each => each.name === name)?.yaw ?? 0, 7 * pixel);
    context.stroke();
  }
}

function drawType(context, pixel) {
  if (type.layout) drawFindings(context, pixel);
  else if (showsRoadmap.checked) drawRoadmapOfType(context);
  drawBodies(context, pixel, type.denied.filter(({ name }) => name || !type.layout), '#d0182f');
  drawBodies(context, pixel, type.notes?.filter(({ name }) => name) ?? [], LAYOUT_COLOURS.single);
}

const view = makeView((context, pixel) => {
  [context.strokeStyle, context.lineWidth, context.lineCap] = ['#2f74d0', Math.min((type ? 0.6 : 1.5) * pixel, data.footprint / 3), 'round'];
  if (type) drawType(context, pixel);
  else if (showsRoadmap.checked) context.stroke(roadmap);
  drawSite(context, pixel, view, type ? type.layout ?? [] : data.layout);
  context.strokeStyle = '#d0182f';
  for (const { gate, place } of (type ?? data).cutOff.filter(region => region.gate)) {
    context.lineWidth = 3 * pixel;
    context.stroke(new Path2D(`M${gate[0]} L${gate[1]}`));
    // The ring is a robot's footprint, once the view is close enough to show one.
    context.lineWidth = 1.5 * pixel;
    context.beginPath();
    context.arc(...place, Math.max(type?.clearance ?? data.footprint, 7 * pixel), 0, 2 * Math.PI);
    context.stroke();
  }
});
showsRoadmap.onchange = view.draw;
view.onFloor = floor => location.hash = new URLSearchParams({ floor });
onhashchange = () => location.reload();

makeZoneList(aside, view, data.zones.length <= 8);
if (data.warnings.length) add(aside, 'h2', 'Warnings');
data.warnings.forEach(warning => add(aside, 'p', warning));

function listPlaces(list, entries) {
  for (const { text, place: [x, y] } of entries) {
    const reach = 12 * data.footprint;
    add(add(list, 'li'), 'button', text, { onclick: () => view.show(x - reach, y - reach, x + reach, y + reach) });
  }
}

function showType(index) {
  type = data.types[index];
  data.places.forEach(place => { place.isOutOfReach = type.denied.some(({ name }) => name === place.name); });
  const floor = type.floor ?? firstFloor, isShown = floor === data.floor;
  data.floor = floor;
  if (!isShown) view.loadFloor();
  fact.textContent = type.fact ?? '';
  const entries = [...type.denied, ...type.cutOff];
  summary.textContent = type.summary + (entries.length ? ' What is red is out of its reach. Click an entry to go there.' : '');
  regions.replaceChildren();
  listPlaces(regions, entries);
  notes.replaceChildren();
  listPlaces(notes, type.notes ?? []);
  notesTitle.hidden = !type.notes?.length;
  view.draw();
}

add(aside, 'h2', data.types.length ? 'What a type cannot reach' : 'Floor that cannot be reached');
if (data.types.length) {
  const choice = add(aside, 'select', '', { id: 'type', title: 'Type', onchange: () => showType(choice.selectedIndex) });
  data.types.forEach(({ name }) => add(choice, 'option', name));
}
const fact = add(aside, 'p', '', { id: 'fact' });
const summary = add(aside, 'p', data.cutOffSummary, { id: 'summary' });
const regions = add(aside, 'ol');
const notesTitle = add(aside, 'h2', 'Where robots cannot pass', { hidden: true });
const notes = add(aside, 'ol', '', { id: 'notes' });
if (data.types.length) showType(0); else listPlaces(regions, data.cutOff);
