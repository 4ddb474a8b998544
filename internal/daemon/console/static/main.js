// Signing in, routing, and the watch on the daemon.

import { base, call, get, isSupervisor, post, session } from './api.js';
import { benchesView } from './benches.js';
import { action, field, fill, form, h, input, problem } from './dom.js';
import { launchView } from './launch.js';
import { auditView, deviceView, devicesView, runsView } from './lists.js';
import { runView } from './run.js';
import { standing, when } from './words.js';

// The daemon sends a heartbeat every 3 s.
const silenceLimit = 10000;

const element = id => document.getElementById(id);

// A view has a node, a refresh that loads it, and perhaps an update that takes
// each change of a run. Others are refreshed when a run's standing changes.
const routes = [
  [/^#\/new\??(.*)$/, launchView],
  [/^#\/runs\/([\w-]+)$/, runView],
  [/^#\/runs$/, runsView],
  [/^#\/devices\/(\w+)$/, deviceView],
  [/^#\/devices$/, devicesView],
  [/^#\/audit$/, auditView],
  [/.*/, benchesView],
];
let view;

// refresh loads the view, and once more if something changed meanwhile.
async function refresh(current = view) {
  current.stale = true;
  if (current.loading) return;
  current.loading = true;
  while (current.stale) {
    current.stale = false;
    const content = await current.refresh().then(() => current.node, problem);
    if (current === view && !content.isConnected) fill(element('view'), content);
  }
  current.loading = false;
}

function route() {
  const [pattern, make] = routes.find(([pattern]) => pattern.test(location.hash));
  document.querySelectorAll('dialog').forEach(dialog => dialog.close());
  const section = '#/' + (location.hash.match(/^#\/(runs|devices|audit)/)?.[1] ?? '');
  for (const link of element('nav').children) link.ariaCurrent = link.hash === section ? 'page' : null;
  view = make(location.hash.match(pattern)[1]);
  scrollTo(0, 0);
  refresh();
}

let heard = Date.now();

function setLost(lost) {
  document.body.classList.toggle('lost', lost);
  element('lost').hidden = !lost;
  element('lost').textContent = `No contact with the daemon since ${when(heard)}. What you see may be out of date. Trying again…`;
}

function listen() {
  const events = new EventSource(base + '/events');
  const standings = new Map();
  let watchdog;
  const drop = () => {
    events.close();
    clearTimeout(watchdog);
    setLost(true);
    // Asking for the session leads to the sign-in page if it has ended.
    setTimeout(() => { get('/session').catch(() => {}); listen(); }, 2000);
  };
  const wind = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(drop, silenceLimit);
  };
  wind();
  events.onerror = drop;
  events.onopen = () => { setLost(false); refresh(); };
  events.addEventListener('heartbeat', () => { heard = Date.now(); wind(); });
  events.addEventListener('run', event => {
    const run = JSON.parse(event.data);
    const changed = standings.get(run.id) !== standing(run);
    standings.set(run.id, standing(run));
    document.title = [...standings.values()].includes('needs-person') ? '(!) eegbench' : 'eegbench';
    if (view.update) view.update(run, changed);
    if (changed || view.loading) refresh();
  });
}

function signIn() {
  element('nav').hidden = true;
  fill(element('view'), form('.card.sign-in', 'Sign in',
    async values => { await post('/session', values); location.reload(); },
    h('h1', 'Sign in'),
    field('Name', input('name', { required: true, autocomplete: 'username', autocapitalize: 'none' })),
    field('Password', input('password', { required: true, type: 'password', autocomplete: 'current-password' }))));
}

async function start() {
  try {
    Object.assign(session, await get('/session'));
  } catch (error) {
    setLost(error.status !== 401);
    return error.status === 401 ? signIn() : setTimeout(start, 2000);
  }
  element('nav').lastElementChild.hidden = !isSupervisor();
  fill(element('account'), h('span', `${session.name} · ${session.role}`),
    session.account && action('', 'Sign out', async () => { await call('DELETE', '/session'); location.reload(); }));
  addEventListener('hashchange', route);
  route();
  listen();
}

start();
