// A prompt or a checklist, sized for fingers.

import { post } from './api.js';
import { field, form, h, input, toNumber } from './dom.js';
import { clock } from './words.js';

const choice = (name, value, text) => h('label', h('input', { type: 'radio', name, value, required: true }), text);

const item = f => h('.item', { role: 'radiogroup', 'aria-label': f.text },
  h('span', f.text), h('.choices', choice('.' + f.key, 1, 'Yes'), choice('.' + f.key, 0, 'No')));

const number = f => field(f.unit && !f.text.includes(f.unit) ? `${f.text} (${f.unit})` : f.text,
  input('.' + f.key, { required: true, inputmode: 'decimal' }));

export function promptForm(run) {
  const { prompt } = run;
  const fields = prompt.fields ?? [];
  const submit = entered => post(`/runs/${run.id}/answer`, {
    prompt: prompt.id,
    values: Object.fromEntries(fields.map(f => [f.key, toNumber(entered['.' + f.key])])),
    note: entered.note,
  });
  return form('.card.prompt', fields.length ? 'Send answers' : 'Done, continue', submit,
    h('div', h('h3', 'The bench needs you'), h('h2', prompt.text),
      h('small', `With no answer by ${clock(prompt.deadline)}, the run goes on with whatever needs no person.`)),
    h('div', fields.filter(f => !f.number).map(item)),
    h('.fields', fields.filter(f => f.number).map(number)),
    fields.length > 0 && field('Note (optional)', input('note', { maxlength: 1000 })));
}
