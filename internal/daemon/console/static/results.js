// A finished run: the grid of clauses by channel, and the evidence behind a cell.

import { base, get, isSupervisor, post } from './api.js';
import { documents } from './documents.js';
import { action, ask, capital, card, field, fill, h, input, modal, table, toNumber } from './dom.js';
import { badge, tones, when } from './words.js';

const marks = { pass: '✓', fail: '✕', incomplete: '?' };

function rulerForm(run, row, point) {
  const submit = values => post(`/runs/${run.id}/ruler`, {
    clause: row.clause, label: point.label, channel: point.channel, reason: values.reason,
    readings: values.readings.split(/[\s;]+/).filter(Boolean).map(toNumber), uncertainty: toNumber(values.uncertainty),
  }).then(() => document.querySelectorAll('dialog').forEach(dialog => dialog.close()));
  ask(`Ruler reading: ${point.label}`, 'Enter under my name', submit,
    field(`Readings (${point.unit})`, input('readings', { required: true }), 'One for each repeat, with spaces between'),
    field(`Expanded uncertainty (${point.unit})`, input('uncertainty', { required: true, inputmode: 'decimal' }), 'For k = 2'),
    field('Reason', input('reason', { required: true }), 'The report marks the point, and quotes this'));
}

function remarks(run, row, point) {
  const mayEnter = isSupervisor() && point.verdict === 'incomplete' && point.unit !== 'yes/no';
  return [
    badge(point.verdict),
    point.reason && h('small', point.reason),
    point.coarse && h('small', 'The uncertainty exceeds a third of the limit.'),
    point.ruler && h('small', `Read with a ruler by ${point.ruler.by}, ${when(point.ruler.at)}: ${point.ruler.reason}`),
    mayEnter && h('div', action('.link', 'Enter a ruler reading', () => rulerForm(run, row, point))),
  ];
}

function evidence(run, row, cell, channelName) {
  const figure = h('figure');
  const points = h('.points', table(cell.points, {
    Point: point => point.place ? action('.link', point.label, () => show(point)) : point.label,
    'Worst reading': point => point.value,
    Limit: point => point.limit,
    'U (k = 2)': point => point.uncertainty > 0 && `${Number(point.uncertainty.toPrecision(2))} ${point.unit}`,
    Verdict: point => remarks(run, row, point),
  }));

  function show(point) {
    points.querySelectorAll('tbody tr').forEach((tr, i) => { tr.ariaCurrent = cell.points[i] === point ? 'true' : null; });
    figure.hidden = !point.place;
    if (!point.place) return;
    const src = `${base}/runs/${run.id}/excerpt?clause=${encodeURIComponent(row.clause)}&point=${point.index}`;
    const explain = async () => fill(figure, h('p.soft', await fetch(src).then(r => r.json()).then(e => capital(e.detail), () => 'The picture could not be loaded.')));
    fill(figure, h('img', { src, alt: `The record of ${point.label}, with the measurement drawn on it`, onerror: explain }));
    figure.scrollIntoView({ block: 'nearest' });
  }

  modal('.drawer', `${row.clause} ${row.title} · ${channelName}`, figure, points);
  show(cell.points[cell.worst]);
}

function gridTable(run, grid) {
  const channels = Array.from({ length: grid.channels }, (_, i) => i + 1);
  const name = channel => channel ? grid.leads?.[channel - 1] ?? `Channel ${channel}` : 'Whole device';

  function button(row, cell) {
    const worst = cell.points[cell.worst];
    const text = worst.unit === 'yes/no' ? `${cell.points.filter(p => p.verdict === 'pass').length} of ${cell.points.length} confirmed`
      : worst.readings?.length ? worst.value : 'missing';
    return h('button.cell.' + (tones[cell.verdict] ?? 'plain'), {
      type: 'button', title: `${worst.label}: ${worst.value} (${worst.limit})`,
      'aria-label': `${row.clause}, ${name(cell.channel)}: ${cell.verdict}, ${text}`,
      onclick: () => evidence(run, row, cell, name(cell.channel)),
    }, marks[cell.verdict], (grid.channels <= 12 || !cell.channel) && h(cell.channel ? 'span.value' : 'span', text));
  }

  function rows(row) {
    const whole = row.cells.find(cell => cell.channel === 0);
    const lines = [];
    if (row.cells.some(cell => cell.channel > 0)) {
      lines.push(channels.map(channel => row.cells.find(cell => cell.channel === channel)).map(cell => h('td', cell && button(row, cell))));
    }
    if (whole) lines.push(h('td', { colspan: grid.channels }, button(row, whole)));
    if (!lines.length) lines.push(h('td', { colspan: grid.channels }, h('small', badge(row.verdict), ' ', row.reason)));
    return lines.map((line, i) => h('tr', i === 0 && h('th', { scope: 'row', rowspan: lines.length }, h('b', row.clause), row.title), line));
  }

  return h('.scroll', h('table.grid' + (grid.channels > 12 ? '.dense' : ''),
    h('thead', h('tr', h('th', 'Clause'), channels.map(channel => h('th', { scope: 'col' }, grid.leads?.[channel - 1] ?? channel)))),
    h('tbody', grid.rows.map(rows))));
}

// A page's number is enough to find it, so the hash in its name is cut short.
const problems = list => h('details.note.warn', { open: list.length <= 3 },
  h('summary', `Problems with the pages or the bench (${list.length})`),
  h('ul', list.map(text => h('li', text.replace(/([0-9a-f]{6})[0-9a-f]{58}/g, '$1…')))));

export async function results(run) {
  const grid = await get(`/runs/${run.id}/grid`);
  const clauses = verdict => grid.rows.filter(row => row.verdict === verdict).map(row => row.clause).join(', ');
  const summary = {
    pass: `Every reading is within the limits of ${grid.title}${run.only ? ', in the clauses chosen' : ''}.`,
    fail: `Outside the limits of ${grid.title} in ${clauses('fail')}.`,
    incomplete: clauses('incomplete') ? `Readings are missing in ${clauses('incomplete')}.` : 'The run lacks something that a verdict needs.',
  }[run.verdict];
  const file = (name, text) => h('a.button', { href: `${base}/runs/${run.id}/${name}`, target: '_blank' }, text);
  return [
    h('.verdict.' + tones[run.verdict], h('strong', run.verdict), h('p', summary, run.device.simulated && ' This was a simulation.'),
      h('.row', file('files/report.html', 'Report'), file('files/report.pdf', 'PDF'), file('files/results.csv', 'CSV'), file('export', 'All evidence'))),
    grid.problems?.length > 0 && problems(grid.problems),
    card('Results', h('p.soft', 'Each cell stands for the reading nearest to its limit. Choose one to see the record behind it.'), gridTable(run, grid)),
    await documents(run),
  ];
}
