'use strict';
let data = JSON.parse(document.getElementById('data')?.textContent ?? 'null');

// A page of several floors shows one, whose members stand in `data` as those of a lone floor do. Its address names it.
const floorNames = data?.byFloor?.map(floor => floor.name) ?? [];
const floorAsked = new URLSearchParams(location.hash.slice(1)).get('floor');
if (data?.byFloor) Object.assign(data, data.byFloor.find(floor => floor.name === floorAsked) ?? data.byFloor[0]);

/** Adds an element. Its text is only ever text. */
function add(parent, tag, text = '', properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }, properties));
}

/**
 * Turns the mouse, the wheel and fingers into `point(at)`, `pick(at)` and `move(from, to, factor)`, in the element's pixels.
 * A move brings what was at `from` to `to`, and makes it `factor` times as large.
 */
function followGestures(element, { point, pick, move }) {
  const pressed = new Map();
  let dragged = 0;
  function placeOf(event) {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }
  function grip() {
    const [first, second = first] = pressed.values();
    return {
      middle: [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2],
      spread: Math.hypot(first[0] - second[0], first[1] - second[1]),
    };
  }
  element.onpointerdown = event => {
    if (event.isPrimary) pressed.clear();
    pressed.set(event.pointerId, placeOf(event));
    dragged = pressed.size === 1 ? 0 : Infinity;
    // A finger is captured anyway.
    if (event.pointerType !== 'touch') element.setPointerCapture(event.pointerId);
  };
  element.onpointermove = event => {
    point(placeOf(event));
    if (!pressed.has(event.pointerId) || !event.buttons) return;
    const before = grip();
    pressed.set(event.pointerId, placeOf(event));
    const after = grip();
    dragged += Math.hypot(after.middle[0] - before.middle[0], after.middle[1] - before.middle[1]);
    move(before.middle, after.middle, before.spread > 0 && after.spread > 0 ? after.spread / before.spread : 1);
  };
  element.onpointerup = element.onpointercancel = event => pressed.delete(event.pointerId);
  element.onclick = event => dragged < (event.pointerType === 'touch' ? 12 : 4) && pick(placeOf(event));
  element.onwheel = event => {
    event.preventDefault();
    move(placeOf(event), placeOf(event), Math.exp(-event.deltaY / 500));
  };
}

/** Shows the floor on the canvas, with pan and zoom. `drawOver(context, pixel)` draws in metres; `pixel` is the size of one. */
function makeView(drawOver) {
  const canvas = document.querySelector('main canvas'), context = canvas.getContext('2d'), floor = new Image();
  const view = { x: 0, y: 0, scale: 1, onPick: () => {}, onFloor: () => {}, onLoad: () => {}, focus: () => [] };
  let wholeScale = 1, shown = null, whole = '';
  const toMap = ([x, y]) =>
    [view.x + (x - canvas.clientWidth / 2) / view.scale, view.y - (y - canvas.clientHeight / 2) / view.scale];
  const outlook = () => `${[view.x, view.y, view.scale]}`;

  view.draw = () => {
    const { origin: [originX, originY, yaw], size: [width, height] } = data.floor;
    const ratio = devicePixelRatio, scale = view.scale * ratio;
    const size = [Math.round(canvas.clientWidth * ratio), Math.round(canvas.clientHeight * ratio)];
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    context.reset();
    context.setTransform(scale, 0, 0, -scale, canvas.width / 2 - view.x * scale, canvas.height / 2 + view.y * scale);
    context.save();
    context.translate(originX, originY);
    context.rotate(yaw);
    context.imageSmoothingEnabled = scale * width < floor.width;
    context.drawImage(floor, 0, 0, width, height);
    context.restore();
    drawOver(context, 1 / view.scale);
  };
  view.show = (left, bottom, right, top) => {
    [view.x, view.y] = [(left + right) / 2, (bottom + top) / 2];
    view.scale = 0.95 * Math.min(canvas.clientWidth / (right - left), canvas.clientHeight / (top - bottom));
    view.draw();
  };

  /** Goes to a point, and zooms in if the scale, in pixels a metre, is less than this. */
  view.centre = (x, y, leastScale) => {
    Object.assign(view, { x, y, scale: Math.max(view.scale, leastScale) });
    view.draw();
  };

  /** Whether so many things in view can be named without covering the map. */
  view.canName = count => count <= Math.min(40, canvas.clientWidth * canvas.clientHeight / 6000);

  view.sees = (x, y, margin) =>
    Math.abs(x - view.x) < margin + canvas.clientWidth / 2 / view.scale && Math.abs(y - view.y) < margin + canvas.clientHeight / 2 / view.scale;

  function showAll() {
    view.show(...data.floor.bounds);
    wholeScale = view.scale;
    whole = outlook();
  }
  function zoom(wanted, x = view.x, y = view.y) {
    const factor = Math.max(wholeScale / 4, Math.min(view.scale * wanted, Math.max(2000, 4 * wholeScale))) / view.scale;
    [view.x, view.y, view.scale] = [x + (view.x - x) / factor, y + (view.y - y) / factor, view.scale * factor];
    view.draw();
  }
  const buttons = add(canvas.parentNode, 'nav');
  add(buttons, 'button', '+', { title: 'Zoom in, or scroll. Drag to move.', onclick: () => zoom(2, ...view.focus()) });
  add(buttons, 'button', '−', { title: 'Zoom out', onclick: () => zoom(1 / 2, ...view.focus()) });
  add(buttons, 'button', 'All', { title: 'Show the whole floor', onclick: showAll });
  const chooser = add(buttons, 'select', '', { id: 'floor', title: 'Floor', hidden: true });
  chooser.onchange = () => view.onFloor(chooser.value);
  view.offerFloors = names => {
    chooser.replaceChildren(...names.map(name => new Option(name, name, false, name === data.name)));
    chooser.hidden = names.length < 2;
  };
  view.offerFloors(floorNames);

  followGestures(canvas, {
    point: at => document.querySelector('output').textContent = toMap(at).map(metres => metres.toFixed(2)).join(', ') + ' m',
    pick: at => view.onPick(...toMap(at)),
    move: (from, to, factor) => {
      view.x -= (to[0] - from[0]) / view.scale;
      view.y += (to[1] - from[1]) / view.scale;
      if (factor === 1) view.draw(); else zoom(factor, ...toMap(to));
    },
  });
  canvas.ondblclick = showAll;
  // Floors that lie one above the other keep the view, and so does a new map of the same floor.
  floor.onload = () => {
    const isInPlace = shown && (shown.name === data.name || `${shown.bounds}` === `${data.floor.bounds}`);
    shown = { name: data.name, bounds: data.floor.bounds };
    if (isInPlace) view.draw(); else showAll();
    view.onLoad();
  };
  view.loadFloor = () => floor.src = data.floor.image;
  // A view of the whole floor stays one, as when a tablet is turned.
  addEventListener('resize', () => outlook() === whole ? showAll() : view.draw());
  view.loadFloor();
  return view;
}
