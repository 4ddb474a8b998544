// The progress of a run, stage by stage.

import { capital, h } from './dom.js';
import { span } from './words.js';

const stages = ['preparing', 'recording', 'scanning', 'evaluating', 'reporting'];

export function progress(p) {
  if (!p) return null;
  const current = stages.indexOf(p.stage);
  const share = i => i < current ? 1 : i > current ? 0 : p.total ? p.done / p.total : 0.1;
  const count = p.total > 0 && `${p.done} of ${p.total}`;
  const left = p.left_ns > 0 && `${span(p.left_ns / 1e9)} of recording left`;
  return h('.stack.tight',
    h('ol.stages', stages.map((stage, i) =>
      h('li', { 'aria-current': i === current && 'step' }, h('progress', { value: share(i), 'aria-label': stage }), stage))),
    h('.row.spread', h('span', capital(p.text || p.stage)), h('b', [count, left].filter(Boolean).join(' · '))));
}
