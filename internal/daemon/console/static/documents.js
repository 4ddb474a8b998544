// Certificates and notices: their list, approval and amendment.

import { base, get, isSupervisor, post } from './api.js';
import { action, ask, capital, card, field, fill, h, input, select, table } from './dom.js';
import { badge, day, when } from './words.js';

const titles = { certificate: 'certificate', notice: 'notice of unfitness' };
const languages = [['', 'As the report'], ['en', 'English'], ['fr', 'Français'], ['vi', 'Tiếng Việt'], ['ru', 'Русский'], ['fa', 'فارسی']];

export const documentTable = (list, empty) => table(list, {
  Number: d => [h('b', d.number), d.amends && h('small', `Amends ${d.amends}: ${d.reason}`)],
  Kind: d => [capital(titles[d.kind]), ' ', d.specimen && badge('specimen'), d.amended_by && h('small', 'Replaced by ' + d.amended_by)],
  Approved: d => [when(d.issued), h('small', d.approver)],
  'Valid until': d => day(d.expires),
  Open: d => h('.row', ['pdf', 'html'].map(format => h('a', { href: `${base}/documents/${d.number}/${format}`, target: '_blank' }, format.toUpperCase()))),
}, empty);

export async function documents(run) {
  const node = h('.stack');

  function approve(kind, latest) {
    const submit = async values => { await post(`/runs/${run.id}/documents`, { ...values, amends: latest?.number }); await load(); };
    ask(latest ? `Amend ${latest.number}` : `Approve the ${titles[kind]}`, 'Approve and issue', submit,
      h('p', 'The document takes the next number and bears your name. It cannot be withdrawn, only amended by another.'),
      latest && field('Reason for the amendment', input('reason', { required: true })),
      latest && field('Corrected owner', input('owner'), 'Leave empty to keep the owner'),
      field('Language', select('language', languages)));
  }

  async function load() {
    const { documents: list, eligible, obstacle } = await get(`/runs/${run.id}/documents`);
    const latest = list.at(-1);
    const absent = obstacle ? capital(obstacle) + '.' : `The ${titles[eligible]} awaits a supervisor’s approval.`;
    fill(node, card('',
      h('.row.spread', h('h2', capital(titles[run.verdict === 'fail' ? 'notice' : 'certificate'])),
        eligible && isSupervisor() && action(latest ? '' : '.primary', latest ? 'Amend' : 'Approve', () => approve(eligible, latest))),
      latest ? documentTable(list) : h('p.soft', absent)));
  }

  await load();
  return node;
}
