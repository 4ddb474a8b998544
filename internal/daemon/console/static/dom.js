// Building blocks. Text only ever enters the page as text nodes.

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(c => c || c === 0));
  return node;
}

// h('a.button', {href}, 'text') makes an element. Children that are false,
// empty or missing are left out.
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split('.');
  const node = document.createElement(tag || 'div');
  if (classes.length) node.className = classes.join(' ');
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) node[name] = value;
    else if (value !== false && value != null) node.setAttribute(name, value === true ? '' : value);
  }
  return fill(node, rest);
}

// slot is a part of a page that is built again only when its key changes, so
// that live updates never wipe a half-filled form.
export function slot(selector = '.stack') {
  const node = h(selector);
  let shown;
  node.show = async (key, build) => {
    const wanted = JSON.stringify([key]);
    if (wanted === shown) return;
    shown = wanted;
    try {
      const content = await build();
      if (shown === wanted) fill(node, content);
    } catch (error) {
      shown = undefined;
      fill(node, problem(error));
    }
  };
  return node;
}

export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
export const problem = error => h('p.note.bad', { role: 'alert' }, capital(error.message));

export function toast(text, tone = 'good') {
  const note = h('p.note.' + tone, capital(text));
  document.getElementById('toasts').append(note);
  setTimeout(() => note.remove(), 7000);
}

// action is a button that reports its own failure.
export function action(selector, text, work) {
  const button = h('button' + selector, { type: 'button' }, text);
  button.onclick = async () => {
    button.disabled = true;
    try { await work(); } catch (error) { toast(error.message, 'bad'); }
    button.disabled = false;
  };
  return button;
}

// form passes its values to submit, and shows a failure above its button.
export function form(selector, button, submit, ...children) {
  const failure = h('div');
  const send = h('button.primary', { type: 'submit' }, button);
  const node = h('form.stack' + selector, children, failure, h('.row', send));
  node.values = () => Object.fromEntries(new FormData(node));
  node.onsubmit = async event => {
    event.preventDefault();
    send.disabled = true;
    fill(failure);
    try { await submit(node.values()); } catch (error) { fill(failure, problem(error)); }
    send.disabled = false;
  };
  return node;
}

export const field = (label, control, hint) => h('label.field', h('span', label), control, hint && h('small', hint));
export const input = (name, attributes) => h('input', { name, autocomplete: 'off', ...attributes });
export const options = pairs => pairs.map(([value, text]) => h('option', { value }, text));
export const select = (name, pairs) => h('select', { name }, options(pairs));

// toNumber takes a decimal point or a decimal comma.
export function toNumber(text) {
  const plain = text.trim().replace(',', '.').replace('−', '-');
  if (!/^[-+]?(\d+\.?\d*|\.\d+)$/.test(plain)) throw new Error(`“${text}” is not a number.`);
  return Number(plain);
}

export function modal(selector, title, ...children) {
  const node = h('dialog' + selector, { 'aria-label': title, onclose: () => node.remove() },
    h('.stack', h('.row.spread', h('h2', title), action('', 'Close', () => node.close())), children));
  document.body.append(node);
  node.showModal();
  return node;
}

// ask shows a form in a dialog, which closes once submit has succeeded.
export function ask(title, button, submit, ...children) {
  const node = modal('', title, form('', button, async values => { await submit(values); node.close(); }, children));
}

export const heading = (title, subtitle, ...actions) =>
  h('.row.spread', h('div', h('h1', title), subtitle && h('p.soft', subtitle)), h('.row', actions));

export const card = (title, ...children) => h('section.card.stack.tight', title && h('h2', title), children);

export const facts = pairs =>
  h('dl.facts', pairs.filter(([, value]) => value).map(([name, value]) => h('div', h('dt', name), h('dd', value))));

// table takes its columns as {heading: row => content}.
export function table(rows, columns, empty) {
  if (!rows.length) return h('p.empty', empty);
  return h('.scroll', h('table',
    h('thead', h('tr', Object.keys(columns).map(name => h('th', { scope: 'col' }, name)))),
    h('tbody', rows.map(row => h('tr', Object.values(columns).map(cell => h('td', cell(row))))))));
}
