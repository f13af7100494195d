import { Refusal, refreshFeeds, request } from './api.js';
import { byId, h } from './dom.js';
import { dismiss, notify } from './notices.js';
import { state } from './state.js';

const MILLISECONDS_TO_REACT = 500;
const PIXELS_OF_TREMOR = 6;

let lastClick = null;

/**
 * Asks for a change, and says under the name `action` why it was not made.
 * Returns the `answer` if there is one, and whether it `isSettled` or may have been done unseen.
 */
export async function command(action, method, path, body) {
  try {
    const answer = await request(method, path, body);
    if (answer.warning) notify(action, 'warning', answer.warning);
    else dismiss(action);
    return { answer, isSettled: true };
  } catch (fault) {
    if (fault instanceof Refusal) notify(action, 'fault', `Refused: ${fault.message}`);
    else notify(action, 'fault', 'The planner did not answer, so this may not have been done.', { isUnanswered: true });
    return { answer: null, isSettled: fault.status < 500 };
  } finally {
    refreshFeeds();
  }
}

/** Asks before something that cannot be undone. */
export function isConfirmed(question, consequence, label) {
  const dialog = byId('question');
  dialog.querySelector('h2').textContent = question;
  dialog.querySelector('p').textContent = consequence;
  dialog.querySelector('[value=yes]').textContent = label;
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise(resolve => dialog.onclose = () => resolve(dialog.returnValue === 'yes'));
}

/** A button that changes the fleet. It acts once on a double click, and not at all with a token that only reads. */
export function commandButton(label, onclick, { isPossible = true, look = '' } = {}) {
  return h('button', { type: 'button', class: `command ${look}`, disabled: !isPossible || !state.mayCommand, onclick }, label);
}

/** Touch and the keyboard count no clicks, so a repeat is also told by its time, and its place or button. */
function isRepeat(click, last) {
  if (click.detail > 1) return true;
  if (!last || click.timeStamp - last.timeStamp > MILLISECONDS_TO_REACT) return false;
  if (click.detail === 0) return click.target === last.target;
  return Math.hypot(click.clientX - last.clientX, click.clientY - last.clientY) < PIXELS_OF_TREMOR;
}

/** Swallows a click that was meant for what a button said before, or for the row that stood there before. */
function guardClick(click) {
  const isSecond = isRepeat(click, lastClick);
  lastClick = click;
  if (!click.target.closest('.command')) return;
  const hasSlid = click.detail > 0 && performance.now() - click.target.closest('li')?.slidAt < MILLISECONDS_TO_REACT;
  if (!isSecond && !hasSlid) return;
  click.preventDefault();
  click.stopPropagation();
  if (!isSecond) notify(click.target.textContent, 'warning', 'The list moved as you clicked, so nothing was done.');
}

addEventListener('click', guardClick, { capture: true });
