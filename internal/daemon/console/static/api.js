// Calls to the daemon.

export const base = 'api/v1';

// session is whoever is signed in. main.js fills it.
export const session = {};

export const isSupervisor = () => session.role === 'supervisor';

// call returns the reply's JSON, or throws an error that says what went wrong.
export async function call(method, path, body) {
  const options = { method };
  if (body instanceof Blob) {
    options.body = body;
    options.headers = { 'Content-Type': 'application/octet-stream' };
  } else if (body) {
    options.body = JSON.stringify(body);
    options.headers = { 'Content-Type': 'application/json' };
  }
  let reply;
  try {
    reply = await fetch(base + path, options);
  } catch {
    throw new Error('The daemon did not answer.');
  }
  const data = await reply.json().catch(() => ({}));
  if (reply.ok) return data;
  if (reply.status === 401 && session.name) location.reload();
  const details = (data.errors ?? []).map(e => `${e.location ?? ''} ${e.message}`);
  throw Object.assign(new Error([data.detail ?? reply.statusText, ...details].join('\n')), { status: reply.status });
}

export const get = path => call('GET', path);
export const post = (path, body) => call('POST', path, body);
