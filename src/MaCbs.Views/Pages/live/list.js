import { h, render } from './dom.js';
import { update } from './state.js';

export const PAGE_SIZE = 50;
const MILLISECONDS_HELD = 10000;
const MILLISECONDS_OF_TYPING = 150;

/**
 * A tab's filters, one page of its rows, and its pager. Rows have one height, and while the mouse is at work among
 * them each keeps its place: one that should go is dimmed, and a new one joins at the end.
 */
export class PagedList {
  page = 0;
  /** The values of the tab's filters, by name. */
  filters;
  #rows = [];
  #pointedAt = -Infinity;
  #form;
  #list;
  #footer;

  constructor(section) {
    this.#form = section.querySelector('form');
    this.#list = section.querySelector('ul');
    this.#footer = section.querySelector('footer');
    this.filters = this.#readFilters();
    let timer;
    this.#form.oninput = () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.filter(), MILLISECONDS_OF_TYPING);
    };
    this.#form.onsubmit = event => event.preventDefault();
    this.#list.onpointermove = event => this.#pointedAt = event.pointerType === 'mouse' ? performance.now() : -Infinity;
    this.#list.onpointerleave = () => this.#pointedAt = -Infinity;
  }

  /** Sets some filters, and starts again from the first page. */
  filter(values = {}) {
    for (const [name, value] of Object.entries(values)) this.#form.elements[name].value = value;
    this.filters = this.#readFilters();
    this.#turnTo(0);
  }

  /** Whether the search finds any of these texts. */
  finds(...texts) {
    const wanted = this.filters.q.toLowerCase();
    return texts.some(text => text?.toLowerCase().includes(wanted));
  }

  /** Shows the present page of some items. `rowsOf` makes the rows of a page. */
  showAll(items, rowsOf, emptyText) {
    this.page = Math.min(this.page, Math.max(0, Math.ceil(items.length / PAGE_SIZE) - 1));
    const first = this.page * PAGE_SIZE;
    const rows = rowsOf(items.slice(first, first + PAGE_SIZE));
    this.show(rows, { total: items.length, hasNext: first + PAGE_SIZE < items.length, emptyText });
  }

  /** Shows one page. A row has a `key` and its `content`. `total` is left out where it is not known. */
  show(rows, { total, hasNext, emptyText }) {
    const before = this.#rows;
    this.#rows = performance.now() - this.#pointedAt < MILLISECONDS_HELD ? inOldOrder(rows, before) : rows;
    render(this.#list,
      this.#rows.map(({ key, content, isGone }) => h('li', { key: `row ${key}`, class: 'row', inert: isGone }, content)),
      this.#rows.length === 0 && h('li', { class: 'empty' }, emptyText));
    this.#rows.forEach((row, index) => {
      if (before[index] && before[index].key !== row.key) this.#list.children[index].slidAt = performance.now();
    });
    const first = this.page * PAGE_SIZE;
    const range = `${(first + 1).toLocaleString()}–${(first + rows.length).toLocaleString()}`;
    render(this.#footer,
      h('span', {}, rows.length > 0 && range, rows.length > 0 && total !== undefined && ` of ${total.toLocaleString()}`),
      h('button', { disabled: this.page === 0, onclick: () => this.#turnTo(this.page - 1) }, 'Previous'),
      h('button', { disabled: !hasNext, onclick: () => this.#turnTo(this.page + 1) }, 'Next'));
  }

  #readFilters() {
    return Object.fromEntries([...new FormData(this.#form)].map(([name, value]) => [name, value.trim()]));
  }

  #turnTo(page) {
    this.page = page;
    this.#rows = [];
    this.#list.scrollTop = 0;
    update();
  }
}

function inOldOrder(rows, before) {
  const byKey = new Map(rows.map(row => [row.key, row]));
  const known = new Set(before.map(row => row.key));
  const kept = before.map(row => byKey.get(row.key) ?? { ...row, isGone: true });
  return [...kept, ...rows.filter(row => !known.has(row.key))].slice(0, PAGE_SIZE);
}
