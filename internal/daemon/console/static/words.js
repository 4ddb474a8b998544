// How times, states and runs are put into words.

import { capital, h, table } from './dom.js';

const two = n => String(n).padStart(2, '0');

export function clock(time) {
  const t = new Date(time);
  return `${two(t.getHours())}:${two(t.getMinutes())}`;
}

export function when(time) {
  const t = new Date(time);
  return time && `${t.getFullYear()}-${two(t.getMonth() + 1)}-${two(t.getDate())} ${clock(time)}`;
}

// day is for a calendar date, which no time zone may shift.
export const day = time => time?.slice(0, 10);

export function span(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return `${Math.round(seconds)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${two(minutes % 60)} min`;
}

export const tones = {
  pass: 'good', valid: 'good',
  fail: 'bad', unfit: 'bad', expired: 'bad', bench: 'bad', disk: 'bad', error: 'bad',
  incomplete: 'warn', due: 'warn', 'needs-person': 'warn', conditions: 'warn', request: 'warn', 'awaiting-scans': 'warn',
  running: 'busy', evaluating: 'busy',
};

const names = {
  request: 'Paused', 'needs-person': 'Needs a person', conditions: 'Conditions out of range',
  bench: 'Bench fault', disk: 'Disk full', error: 'Stopped by an error',
};

export const badge = word => h('span.badge.' + (tones[word] ?? 'plain'), names[word] ?? capital(word.replaceAll('-', ' ')));

export const standing = run => run.prompt ? 'needs-person' : run.verdict ?? run.cause ?? run.state;
export const deviceName = d => `${d.model} no. ${d.serial}`;
export const suiteName = run => `${run.standard.toUpperCase()}, ${run.only ? 'only ' + run.only.join(', ') : run.kind}`;
export const runLink = id => h('a', { href: '#/runs/' + id }, id);
export const deviceLink = d => h('a', { href: '#/devices/' + d.id }, deviceName(d));

// outlook says what an unfinished run is waiting for.
export function outlook(run) {
  if (run.state === 'queued' && new Date(run.start_at) > Date.now()) return `Starts at ${when(run.start_at)}.`;
  const reason = run.reason && capital(run.reason).replace(/\.?$/, '.');
  return [reason, run.retry_at && `It will be tried again at ${clock(run.retry_at)}.`].filter(Boolean).join(' ');
}

export const runTable = (runs, empty) => table(runs, {
  Run: run => runLink(run.id),
  Device: run => [deviceName(run.device), h('small', run.device.owner)],
  Suite: run => [suiteName(run), h('small', run.bench, run.device.simulated && ', simulated')],
  Submitted: run => [when(run.submitted), h('small', run.operator)],
  State: run => [badge(standing(run)), run.state === 'queued' && h('small', outlook(run))],
}, empty);
