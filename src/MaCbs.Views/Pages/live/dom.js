// Describes elements, and makes the page match the description. An element that stays is kept, with its focus and hover.

export const byId = id => document.getElementById(id);

const isShown = child => child !== null && child !== undefined && child !== false && child !== '';

/** Describes an element. A string among the children is only ever text, and `key` tells it from its siblings. */
export const h = (tag, properties = {}, ...children) => ({ tag, properties, children });

/** Makes these the children of `parent`. */
export function render(parent, ...children) {
  const old = new Map([...parent.childNodes].map(node => [node.renderKey, node]));
  const nodes = children.flat(Infinity).map((child, index) => isShown(child) && nodeFor(child, index, old)).filter(Boolean);
  const kept = new Set(nodes);
  for (const node of [...parent.childNodes].filter(each => !kept.has(each))) node.remove();
  nodes.forEach((node, index) => {
    if (parent.childNodes[index] !== node) parent.insertBefore(node, parent.childNodes[index] ?? null);
  });
}

function nodeFor(child, index, old) {
  const renderKey = `${child.tag} ${child.properties?.key ?? index}`;
  const node = old.get(renderKey) ?? (child.tag ? document.createElement(child.tag) : document.createTextNode(''));
  node.renderKey = renderKey;
  if (child.tag) {
    assign(node, child.properties);
    render(node, child.children);
  } else if (node.data !== `${child}`) {
    node.data = child;
  }
  return node;
}

/** Sets attributes, handlers and `style`, and takes away those of the last call that are now left out. */
function assign(element, properties) {
  const old = element.rendered ?? {};
  element.rendered = properties;
  for (const name of Object.keys({ ...old, ...properties })) {
    const value = properties[name];
    if (name === 'key' || value === old[name]) continue;
    if (name.startsWith('on')) element[name] = value;
    else if (name === 'style') element.style.cssText = value ?? '';
    else if (isShown(value)) element.setAttribute(name, value === true ? '' : value);
    else element.removeAttribute(name);
  }
}
