import { COLOURS } from './activity.js';
import { apiPath } from './api.js';
import { command, commandButton } from './commands.js';
import { byId } from './dom.js';
import { PagedList } from './list.js';
import { goToZone } from './map.js';
import { badge, joined, shortName, summary } from './parts.js';
import { state } from './state.js';

const list = new PagedList(byId('zones'));

export function zoneButton({ name, closed }, label = closed ? 'Open' : 'Close') {
  const action = `${closed ? 'Open' : 'Close'} zone ${name}`;
  return commandButton(label, () => command(action, 'PATCH', apiPath('zones', name), { closed: !closed }));
}

function rowsOf(zones) {
  const names = zones.map(zone => zone.name);
  return zones.map(zone => {
    const mark = zone.closed ? badge('closed', COLOURS.red) : badge('open', COLOURS.green);
    const text = joined(
      zone.waiting.length > 0 && `awaited by ${zone.waiting.join(', ')}`,
      zone.inside.length > 0 ? `inside: ${zone.inside.join(', ')}` : 'no robot inside');
    return { key: zone.name, content: [summary(() => goToZone(zone), shortName(zone.name, names), mark, text, zone.floor), zoneButton(zone)] };
  });
}

export function showZones() {
  const { state: wanted } = list.filters;
  const zones = state.fleet.zones.filter(zone => list.finds(zone.name, zone.floor) && (!wanted || zone.closed === (wanted === 'closed')));
  list.showAll(zones, rowsOf, state.fleet.zones.length === 0 ? 'The site has no zones.' : 'No zone matches.');
}
