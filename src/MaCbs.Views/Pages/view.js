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

/** Shows the floor on the canvas, with pan and zoom. `drawOver(context, pixel)` draws in metres; `pixel` is the size of one. */
function makeView(drawOver) {
  const canvas = document.querySelector('main canvas'), context = canvas.getContext('2d'), floor = new Image();
  const view = { x: 0, y: 0, scale: 1, onPick: () => {}, onFloor: () => {}, focus: () => [] };
  let dragged = 0, wholeScale = 1, shown = null;
  const toMap = event => [
    view.x + (event.offsetX - canvas.clientWidth / 2) / view.scale, view.y - (event.offsetY - canvas.clientHeight / 2) / view.scale];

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

  view.sees = (x, y, margin) =>
    Math.abs(x - view.x) < margin + canvas.clientWidth / 2 / view.scale && Math.abs(y - view.y) < margin + canvas.clientHeight / 2 / view.scale;

  function showAll() {
    view.show(...data.floor.bounds);
    wholeScale = view.scale;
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

  canvas.onpointermove = event => {
    document.querySelector('output').textContent = toMap(event).map(metres => metres.toFixed(2)).join(', ') + ' m';
    if (!event.buttons) return;
    dragged += Math.hypot(event.movementX, event.movementY);
    [view.x, view.y] = [view.x - event.movementX / view.scale, view.y + event.movementY / view.scale];
    view.draw();
  };
  canvas.onpointerdown = event => {
    dragged = 0;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onclick = event => dragged < 4 && view.onPick(...toMap(event));
  canvas.onwheel = event => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 500), ...toMap(event));
  };
  canvas.ondblclick = showAll;
  // Floors that lie one above the other keep the view, and so does a new map of the same floor.
  floor.onload = () => {
    const isInPlace = shown && (shown.name === data.name || `${shown.bounds}` === `${data.floor.bounds}`);
    shown = { name: data.name, bounds: data.floor.bounds };
    if (isInPlace) view.draw(); else showAll();
  };
  view.loadFloor = () => floor.src = data.floor.image;
  addEventListener('resize', view.draw);
  view.loadFloor();
  return view;
}
