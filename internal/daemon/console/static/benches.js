// The front page: each bench with its queue, and the latest results.

import { get } from './api.js';
import { capital, card, h, heading, slot } from './dom.js';
import { progress } from './progress.js';
import { badge, deviceName, outlook, runTable, standing, suiteName } from './words.js';

export function benchesView() {
  const body = slot();
  const bars = new Map();

  function current(run) {
    const bar = slot();
    bars.set(run.id, bar);
    update(run);
    const waits = run.prompt || run.state === 'paused' || run.state === 'awaiting-scans';
    return h('.current.stack.tight',
      h('.row.spread',
        h('div', h('.row', h('b', deviceName(run.device)), badge(standing(run))), h('small', `${run.id} · ${suiteName(run)}`)),
        h('a.button' + (waits ? '.primary' : ''), { href: '#/runs/' + run.id }, run.prompt ? 'Answer' : 'Open')),
      h('p', run.prompt?.text ?? outlook(run), run.holds_bench && ' The queue waits for this run.'),
      bar);
  }

  function benchCard(bench) {
    const queue = bench.runs.filter(run => run.state === 'queued');
    const others = bench.runs.filter(run => run.state !== 'queued');
    const busy = others.some(run => run.state === 'running');
    return h('section.card.stack',
      h('.row.spread',
        h('.row', h('h2', bench.name), badge(bench.fault ? 'bench' : busy ? 'running' : 'idle'), bench.simulated && badge('simulated')),
        bench.connected && h('small', 'Last connected: ' + deviceName(bench.connected))),
      bench.fault && h('p.note.bad', { role: 'alert' }, capital(bench.fault)),
      others.map(current),
      queue.length > 0 && h('div', h('h3', 'Queue'), runTable(queue)),
      !bench.runs.length && h('p.empty', 'Nothing is queued. ', h('a', { href: '#/new?bench=' + encodeURIComponent(bench.name) }, 'Start a verification')));
  }

  function update(run) {
    bars.get(run.id)?.show(run.progress, () => progress(run.progress));
  }

  return {
    node: h('.stack', heading('Benches', 'What is running, what is waiting, and what needs you', h('a.button.primary', { href: '#/new' }, 'New verification')), body),
    update,
    async refresh() {
      const [benches, runs] = await Promise.all([get('/benches'), get('/runs?limit=30')]);
      const results = runs.filter(run => run.verdict).slice(0, 6);
      await body.show([benches, results], () => {
        bars.clear();
        return [benches.map(benchCard), card('Latest results', runTable(results, 'No run has finished yet.'))];
      });
    },
  };
}
