// The launch form, with the plan's time and paper.

import { get, isSupervisor, post } from './api.js';
import { card, facts, field, fill, form, h, heading, input, options, select, slot } from './dom.js';
import { span } from './words.js';

const kinds = [['subsequent', 'Subsequent (periodic)'], ['initial', 'Initial'], ['repair', 'After repair']];

function estimate(plan) {
  return [
    h('p.soft', plan.title),
    h('.figures', facts([
      ['Time on the bench', span(plan.duration_s)],
      ['Paper', plan.paper_m > 0 ? `${plan.paper_m.toFixed(1)} m` : 'None'],
      ['Segments', String(plan.segments)],
      ['Operator visits', String(plan.visits)],
      ['You can leave', plan.leave_after_s > 0 ? 'after ' + span(plan.leave_after_s) : 'once it has begun'],
    ])),
    h('details', h('summary', `Clauses (${plan.clauses.length})`), plan.clauses.map(clause => h('div', h('small', clause)))),
  ];
}

export function launchView(query) {
  const given = new URLSearchParams(query);
  const bench = select('bench', []), profile = select('profile', []), standard = select('standard', []);
  const serial = input('serial'), owner = input('owner');
  const plan = slot();
  let profiles = [];

  async function order(values) {
    const only = values.only.split(/[\s,;]+/).filter(Boolean);
    const request = { bench: values.bench, standard: values.standard, kind: values.kind, only, serial: values.serial, owner: values.owner };
    if (values.start) request.start_at = new Date(values.start).toISOString();
    if (values.file?.size) request.profile = await encode(values.file);
    else if (values.profile === '/earlier') request.like = given.get('like');
    else if (values.profile) request.profile_name = values.profile;
    else throw new Error('This bench has no device profile. Put one in the folder that daemon.devices names.');
    return request;
  }

  const node = form('.card', 'Add to the queue',
    async values => { location.hash = '#/runs/' + (await post('/runs', await order(values))).id; },
    h('h3', 'Device'),
    h('.fields',
      field('Bench', bench),
      field('Device profile', profile),
      field('Serial number', serial, 'As on the nameplate'),
      field('Owner', owner)),
    isSupervisor() && h('details', h('summary', 'Use a profile from a file'), input('file', { type: 'file', accept: '.yaml,.yml', 'aria-label': 'Profile file' })),
    h('h3', 'Verification'),
    h('.fields',
      field('Standard', standard),
      field('Kind', select('kind', kinds)),
      field('Only these clauses', input('only', { placeholder: 'All' }), 'Such as 5.3.2, 5.4. No certificate follows.'),
      field('Start at', input('start', { type: 'datetime-local' }), 'Leave empty to start as soon as the bench is free')));

  function preview() {
    const values = node.values();
    return plan.show([values, values.file?.name], async () => estimate(await post('/plans', await order(values))));
  }

  function showNameplate() {
    const plate = profiles.find(p => p.name === profile.value)?.nameplate;
    serial.value = plate?.serial ?? '';
    owner.value = plate?.owner ?? '';
  }

  async function loadProfiles() {
    profiles = await get(`/benches/${encodeURIComponent(bench.value)}/profiles`);
    const pairs = profiles.map(p => [p.name, `${p.nameplate.model}, ${p.channels} channels (${p.name})`]);
    if (given.has('like')) {
      const earlier = await get('/runs/' + encodeURIComponent(given.get('like')));
      profiles.push({ name: '/earlier', nameplate: earlier.device });
      pairs.unshift(['/earlier', `${earlier.device.model}, as in run ${earlier.id}`]);
      standard.value = earlier.standard;
    }
    fill(profile, options(pairs));
    showNameplate();
  }

  node.onchange = async event => {
    if (event.target === bench) await loadProfiles();
    if (event.target === profile) showNameplate();
    if (event.target.name === 'file') serial.value = owner.value = '';
    preview();
  };

  return {
    node: h('.stack', heading('New verification', 'Choose the recorder and the suite'), h('.columns', node, card('Plan', plan))),
    async refresh() {
      if (profile.length) return;
      const [benches, standards] = await Promise.all([get('/benches'), get('/standards')]);
      fill(bench, options(benches.map(b => [b.name, b.name])));
      fill(standard, options(standards.map(s => [s.id, s.title])));
      if (benches.some(b => b.name === given.get('bench'))) bench.value = given.get('bench');
      await loadProfiles();
      preview();
    },
  };
}

// encode keeps a file's bytes as they are, whatever their encoding.
async function encode(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { name: file.name, content: btoa(Array.from(bytes, b => String.fromCharCode(b)).join('')) };
}
