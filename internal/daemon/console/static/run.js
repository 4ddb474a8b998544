// One run: its state, its controls, and what it needs.

import { get, post, session } from './api.js';
import { action, ask, card, facts, fill, h, heading, problem, slot } from './dom.js';
import { progress } from './progress.js';
import { promptForm } from './prompt.js';
import { results } from './results.js';
import { badge, deviceLink, deviceName, outlook, standing, suiteName, tones, when } from './words.js';

function controls(run) {
  const send = verb => post(`/runs/${run.id}/${verb}`);
  const is = (...states) => states.includes(run.state);
  const cancel = () => ask(`Cancel run ${run.id}?`, 'Cancel the run', () => send('cancel'),
    h('p', 'The bench goes to its safe state and the run ends with no verdict. It cannot be resumed; what was recorded is kept.'));
  return [
    is('queued', 'running') && action('', 'Pause', () => send('pause')),
    is('paused') && action('.primary', 'Resume', () => send('resume')),
    is('awaiting-scans') && action('', 'Scan at the bench', () => send('resume')),
    !is('finished', 'cancelled') && action('.danger', 'Cancel', cancel),
  ];
}

// While a prompt is open, it is the prompt's button that says that all is in.
function upload(id, prompted) {
  const status = h('div', { role: 'status' });
  const picker = h('input', { type: 'file', multiple: true, 'aria-label': 'Scans' });
  picker.onchange = async () => {
    const files = [...picker.files].sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
    picker.disabled = true;
    try {
      const large = files.find(file => file.size > session.upload_mib * 2 ** 20);
      if (large) throw new Error(`${large.name} is larger than ${session.upload_mib} MiB. Nothing was sent.`);
      for (const [i, file] of files.entries()) {
        fill(status, h('p.note.busy', `Sending ${file.name} (${i + 1} of ${files.length})…`));
        await post(`/runs/${id}/scans?name=${encodeURIComponent(file.name)}&more=${prompted || i < files.length - 1}`, file);
      }
      fill(status, h('p.note.good', `Files stored: ${files.length}.`));
    } catch (error) {
      fill(status, problem(error));
    }
    picker.disabled = false;
    picker.value = '';
  };
  return card('Add scans',
    h('.drop', picker, h('b', 'Drop scans or recorder files here, or tap to choose'), h('div', h('small', `PNG, JPEG, TIFF, PDF, EDF or BDF, up to ${session.upload_mib} MiB each. They are taken in the order of their names.`))),
    status);
}

export function runView(id) {
  const [head, state, prompt, bar, outcome, scans, details] = Array.from({ length: 7 }, () => slot());

  function update(run) {
    if (run.id !== id) return;
    const takesScans = run.state === 'awaiting-scans' || run.verdict === 'incomplete' || run.prompt?.kind === 'scan';
    head.show([run.state, standing(run)], () => heading(
      h('span.row', deviceName(run.device), !run.verdict && badge(standing(run)), run.device.simulated && badge('simulated')),
      `Run ${run.id} · ${suiteName(run)}`, controls(run)));
    state.show([standing(run), outlook(run)], () => outlook(run) && h('p.note.' + (tones[standing(run)] ?? 'busy'), outlook(run)));
    prompt.show(run.prompt?.id, () => run.prompt && promptForm(run));
    bar.show(run.progress, () => run.progress && card('', progress(run.progress)));
    outcome.show([run.verdict, run.finished], () => run.verdict && results(run));
    scans.show([takesScans, !run.prompt], () => takesScans && upload(id, Boolean(run.prompt)));
    details.show([run.started, run.finished], () => card('', facts([
      ['Device', deviceLink(run.device)], ['Maker', run.device.maker], ['Owner', run.device.owner], ['Bench', run.bench],
      ['Operator', run.operator], ['Started', when(run.started)], ['Ended', when(run.finished)],
    ])));
  }

  return {
    node: h('.stack', head, state, prompt, bar, outcome, scans, details),
    update,
    refresh: async () => update(await get('/runs/' + id)),
  };
}
