// Asks the server, shows how far the work has come, and fills the panels.

export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const LOST = "The workbench does not answer. If it has been stopped, start it again and open its new address.";
const failure = (text) => ({ problem: element("p", { className: "fault", textContent: text }).outerHTML });

// The answer is a line of JSON for each thing told, and the last is the reply. Aborting gives null.
export async function ask(name, values, { signal, told = () => {} } = {}) {
  let reply = null, rest = "";
  try {
    const response = await fetch(`do/${name}`, { method: "POST", body: JSON.stringify(values), signal });
    if (!response.ok) return failure(await response.text());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let piece; !(piece = await reader.read()).done; ) {
      const lines = (rest + piece.value).split("\n");
      rest = lines.pop();
      for (const message of lines.map(JSON.parse)) {
        if (!message.doing) reply = message;
        told(message);
      }
    }
  } catch {
    reply = null;
  }
  return signal?.aborted ? null : reply ?? failure(LOST);
}

// The size goes first, so that a file past the limit is refused before it is sent.
export async function upload(file, kind, signal) {
  const address = `upload?${new URLSearchParams({ name: file.name, kind })}`;
  try {
    const vetted = await (await fetch(`${address}&size=${file.size}`, { method: "POST", signal })).json();
    return vetted.problem ? vetted : await (await fetch(address, { method: "POST", body: file, signal })).json();
  } catch {
    return signal.aborted ? null : failure(`${file.name} could not be copied. Drop a file, and not a folder.`);
  }
}

// A line that says what is being done, with the button that cancels it.
export class Progress {
  constructor(home) {
    this.stopper = new AbortController();
    this.signal = this.stopper.signal;
    this.words = element("span", { textContent: "Working" });
    this.bar = element("progress", { ariaLabel: "Progress" });
    this.cancel = element("button", { type: "button", textContent: "Cancel", onclick: () => this.stopper.abort() });
    this.line = element("p", { className: "working" }, this.bar, this.words, this.cancel);
    home.replaceChildren(this.line);
  }

  show({ doing, done, total, cannot_stop }) {
    if (!doing) return;
    this.words.textContent = total ? `${doing}: ${Math.floor((100 * done) / total)}%` : doing;
    total ? (this.bar.value = done / total) : this.bar.removeAttribute("value");
    this.cancel.hidden = Boolean(cannot_stop);
  }

  end() {
    this.line.remove();
  }
}

// The server has escaped all that came from a user. What had the focus keeps it, and what was open stays open.
export function fill(target, html) {
  const focused = target.contains(document.activeElement) && document.activeElement;
  const open = all("details[id][open]", target).map((each) => each.id);
  const scrolled = all(".scroll[id]", target).map((each) => [each.id, each.scrollLeft]);
  target.innerHTML = html;
  for (const id of open) document.getElementById(id)?.setAttribute("open", "");
  for (const [id, left] of scrolled) document.getElementById(id)?.scrollTo(left, 0);
  if (focused) focus(document.getElementById(focused.id) ?? target, { preventScroll: true });
  target.dispatchEvent(new CustomEvent("filled", { bubbles: true }));
}

export function focus(target, options) {
  if (target.tabIndex < 0) target.tabIndex = -1;
  target.focus(options);
}

const loading = new WeakMap();

// A panel names its handler in `data-load`. Loading it again cancels the load before.
export async function load(panel) {
  const [status, body] = panel.children;
  loading.get(panel)?.stopper.abort();
  const progress = new Progress(status);
  loading.set(panel, progress);
  panel.ariaBusy = "true";
  const told = (message) => {
    progress.show(message);
    if (!("html" in message) || message.is_same) return;
    fill(body, message.html);
    panel.ariaBusy = "false";
    panel.classList.remove("stale");
    panel.dispatchEvent(new CustomEvent("loaded", { bubbles: true, detail: message }));
  };
  const reply = await ask(panel.dataset.load, JSON.parse(panel.dataset.values), { signal: progress.signal, told });
  if (loading.get(panel) !== progress) return;
  progress.end();
  panel.classList.toggle("stale", !reply && panel.ariaBusy === "true");
  panel.ariaBusy = "false";
  if (reply?.problem) fill(body, reply.problem);
  if (!reply) {
    const again = element("button", { type: "button", textContent: "Run again", onclick: () => load(panel) });
    status.append(element("p", { className: "stopped" }, "Cancelled. ", again));
    again.focus({ preventScroll: true });
  }
}
