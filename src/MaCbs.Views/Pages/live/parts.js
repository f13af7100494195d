// The small pieces of which rows and details are made.
import { h } from './dom.js';
import { update } from './state.js';

const LETTERS_OF_TAIL = 10;
const LETTERS_OF_CONTEXT = 4;

export const joined = (...parts) => parts.filter(Boolean).join(' · ');

export const counted = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole % 3600 / 60)} min`;
}

/** Unix seconds as a time of day, with the date unless it is today's. */
export function moment(seconds) {
  const date = new Date(1000 * seconds);
  return date.toDateString() === new Date().toDateString() ? date.toLocaleTimeString() : date.toLocaleString();
}

export const badge = (text, colour) => h('span', { class: 'badge', style: `--colour: ${colour}` }, text);

function sharedLength(a, b) {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** A name that, where it does not fit, is cut before its end or before where it starts to differ from the `others`. */
export function shortName(name, others) {
  const shared = Math.max(0, ...others.filter(other => other !== name).map(other => sharedLength(name, other)));
  const end = name.length - LETTERS_OF_TAIL;
  const cut = Math.max(0, shared > LETTERS_OF_TAIL ? Math.min(end, shared - LETTERS_OF_CONTEXT) : end);
  return h('strong', { class: 'name', title: name }, h('span', {}, name.slice(0, cut)), h('span', {}, name.slice(cut)));
}

/** A row of two lines that opens its details. */
export function summary(onclick, name, mark, text, aside = '') {
  return h('button', { class: 'summary', onclick },
    name, mark, h('span', { class: 'text', title: text }, text), h('span', { class: 'aside' }, aside));
}

export const link = (text, onclick) => h('button', { class: 'link', onclick }, text);

/** Terms and their values, without those that have none. */
export function facts(values) {
  return h('dl', {}, Object.entries(values).filter(([, value]) => value)
    .map(([term, value]) => h('div', { key: term }, h('dt', {}, term), h('dd', {}, value))));
}

/** The frame of a robot's or a job's details. The status has one height, so no change of it moves the buttons. */
export function details(name, { mark, status, buttons }, ...body) {
  const close = () => update({ detail: null, sending: null });
  return [
    h('header', {}, h('button', { 'aria-label': 'Back', onclick: close }, '←'), h('h2', {}, name), mark),
    h('div', { key: name, class: 'scroller' },
      h('p', { class: 'status' }, status), h('div', { class: 'actions' }, buttons), body),
  ];
}
