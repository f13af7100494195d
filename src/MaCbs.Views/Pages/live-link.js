const byId = id => document.getElementById(id);
const SECONDS_OF_SILENCE = 3;

class Refusal extends Error {
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

async function request(method, path, body, signal = AbortSignal.timeout(10000)) {
  const headers = { 'Content-Type': 'application/json' };
  if (sessionStorage.token) headers.Authorization = `Bearer ${sessionStorage.token}`;
  const response = await fetch(`api/${path}`, { method, headers, signal, body: body && JSON.stringify(body) });
  if (!response.ok) throw new Refusal(response.status, (await response.json().catch(() => null))?.error ?? response.statusText);
  return response;
}

const read = async path => (await request('GET', path)).json();

/** Asks for a change, and shows why if it is not made. Returns whether it is settled, or may be tried again. */
async function command(method, path, body) {
  try {
    byId('answer').textContent = (await (await request(method, path, body)).json()).warning ?? '';
    return true;
  } catch (fault) {
    const isRefused = fault instanceof Refusal;
    byId('answer').textContent = isRefused
      ? `Refused: ${fault.message}`
      : 'The planner did not answer, so that may not have been done.';
    return isRefused && fault.status < 500;
  }
}

/** Passes on the planner's events until the stream ends or falls silent. EventSource cannot send a token. */
async function listen(onOpen, onEvent) {
  const end = new AbortController();
  let watchdog;
  const feedWatchdog = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => end.abort(), 1000 * SECONDS_OF_SILENCE);
  };
  try {
    feedWatchdog();
    const reader = (await request('GET', 'events', undefined, end.signal)).body.pipeThrough(new TextDecoderStream()).getReader();
    await onOpen();
    let rest = '';
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      feedWatchdog();
      const events = (rest + chunk.value).split('\n\n');
      rest = events.pop();
      for (const [name, json] of events.filter(event => event.startsWith('event: ')).map(event => event.split('\n')))
        await onEvent(name.slice('event: '.length), JSON.parse(json.slice('data: '.length)));
    }
  } finally {
    clearTimeout(watchdog);
    end.abort();
  }
}

/** Makes a list show these rows, and keeps the elements of those that stay, so that a click is never lost to a redraw. */
function showRows(list, rows) {
  const old = new Map([...list.children].map(item => [item.key, item]));
  const items = rows.map(({ key, text, isFault = false, buttons = [] }) => {
    const labels = buttons.map(([label]) => label).join();
    let item = old.get(key);
    if (item?.labels !== labels) {
      item = Object.assign(document.createElement('li'), { key, labels });
      add(item, 'span');
      buttons.forEach(([label, onclick]) => add(item, 'button', label, { onclick }));
    }
    if (item.firstChild.textContent !== text) item.firstChild.textContent = text;
    item.classList.toggle('fault', isFault);
    return item;
  });
  [...list.children].filter(item => !items.includes(item)).forEach(item => item.remove());
  items.forEach((item, index) => list.children[index] === item || list.insertBefore(item, list.children[index] ?? null));
}

/** Gives a select these options, unless it has them. */
function showOptions(select, options) {
  const signature = JSON.stringify(options);
  if (select.signature === signature) return;
  const chosen = select.value;
  select.signature = signature;
  select.replaceChildren(...options.map(([value, text]) => new Option(text, value, false, value === chosen)));
}
