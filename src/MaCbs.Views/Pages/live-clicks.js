const MILLISECONDS_TO_REACT = 500;
const PIXELS_OF_TREMOR = 6;

/** The last click on a button, the pointer's last move, and when something last slid under the resting pointer. */
const pointer = { click: null, move: null, slidAt: -Infinity };

const pixelsBetween = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

/** Touch and the keyboard count no clicks, so a repeat is also told by its time, and its place or button. */
function isRepeat(click, last) {
  if (click.detail > 1) return true;
  if (!last || click.timeStamp - last.timeStamp > MILLISECONDS_TO_REACT) return false;
  return click.detail === 0 ? click.target === last.target : pixelsBetween(click, last) < PIXELS_OF_TREMOR;
}

/** Swallows a click that was meant for what a button said before, or for the row that stood there before. */
function guardClick(click) {
  if (!click.target.closest('aside button')) return;
  const isSecond = isRepeat(click, pointer.click);
  const hasSlid = performance.now() - pointer.slidAt < MILLISECONDS_TO_REACT;
  const isMisplaced = click.detail > 0 && click.target.closest('li') && hasSlid;
  pointer.click = click;
  if (!isSecond && !isMisplaced) return;
  click.preventDefault();
  click.stopPropagation();
  if (!isSecond) byId('answer').textContent = 'The list moved as you clicked, so nothing was done.';
}

addEventListener('click', guardClick, { capture: true });
addEventListener('pointermove', move => pointer.move = move);
addEventListener('pointerover', over => {
  const isAtRest = over.pointerType === 'mouse' && pointer.move && pixelsBetween(over, pointer.move) === 0;
  pointer.slidAt = isAtRest ? performance.now() : -Infinity;
});
