// The views that are lists: runs, devices, one device's history, the audit trail.

import { base, get } from './api.js';
import { documentTable } from './documents.js';
import { action, card, facts, fill, h, heading, input, slot, table } from './dom.js';
import { badge, day, deviceLink, deviceName, runLink, runTable, when } from './words.js';

// paged shows a list, newest first, that grows on request.
function paged(top, path, draw) {
  const size = 50;
  const body = h('section.card.stack');
  let rows = [];
  async function load(before) {
    const page = await get(`${path}?limit=${size}` + (before ? '&before=' + before : ''));
    rows = before ? rows.concat(page) : page;
    fill(body, draw(rows), page.length === size && h('.row', action('', 'Show older', () => load(rows.at(-1).id))));
  }
  return { node: h('.stack', top, body), refresh: async () => rows.length <= size && load() };
}

export const runsView = () => paged(
  heading('Runs', 'Every verification, newest first', h('a.button.primary', { href: '#/new' }, 'New verification')),
  '/runs', runs => runTable(runs, 'Nothing has been submitted yet.'));

export const auditView = () => paged(
  heading('Audit trail', 'Who did what. Nothing here can be changed or removed.', h('a.button', { href: base + '/backup' }, 'Download a backup')),
  '/audit', entries => table(entries, {
    Time: e => when(e.at), Who: e => e.actor, Action: e => e.action, Run: e => e.run && runLink(e.run), Detail: e => e.detail,
  }, 'Nothing yet.'));

export function devicesView() {
  const search = input('search', { type: 'search', placeholder: 'Model, serial number or owner', 'aria-label': 'Search', oninput: draw });
  const body = slot();
  let devices = [];

  const list = (rows, empty) => table(rows, {
    Device: d => [deviceLink(d), h('small', d.maker, d.simulated && ', simulated')],
    Owner: d => d.owner,
    Document: d => d.document?.number,
    'Valid until': d => day(d.document?.expires),
    Standing: d => badge(d.standing),
  }, empty);

  function draw() {
    const found = devices.filter(d => [d.maker, d.model, d.serial, d.owner].join(' ').toLowerCase().includes(search.value.trim().toLowerCase()));
    return body.show(found, () => [
      card('Due within 60 days, expired or unfit', list(found.filter(d => d.due), 'No device is due.')),
      card('Others', list(found.filter(d => !d.due), 'None.')),
    ]);
  }

  return {
    node: h('.stack', heading('Devices', 'Each recorder that has been on a bench'), h('.fields', search), body),
    async refresh() {
      devices = await get('/devices?days=60');
      await draw();
    },
  };
}

export function deviceView(id) {
  const node = slot();
  return {
    node,
    async refresh() {
      const { device, runs, documents } = await get('/devices/' + id);
      const again = runs[0] && `#/new?like=${runs[0].id}&bench=${encodeURIComponent(runs[0].bench)}`;
      await node.show([device, runs], () => [
        heading(h('span.row', deviceName(device), badge(device.standing), device.simulated && badge('simulated')), 'History of the device',
          again && h('a.button.primary', { href: again }, 'Verify again')),
        card('', facts([['Maker', device.maker], ['Owner', device.owner], ['Serial number', device.serial], ['Valid until', day(device.document?.expires)]])),
        card('Runs', runTable(runs, 'None.')),
        card('Certificates and notices', documentTable(documents.reverse(), 'None has been issued.')),
      ]);
    },
  };
}
