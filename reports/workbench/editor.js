// The rules screen. Each edit goes to the server at once, and its errors and effects are then asked for.

import { CodeBox } from "./code-box.js";
import { beforeSending } from "./forms.js";
import { all, ask, element, fill, focus, load } from "./requests.js";

const ERRORS_AFTER = 120, EFFECTS_AFTER = 250; // milliseconds without a keystroke

const page = JSON.parse(document.getElementById("editing").dataset.page);
const [bar, trouble, elsewhere, fieldPanel] = ["status", "trouble", "elsewhere", "fields"].map((id) => document.getElementById(id));
const texts = { ...page.texts }; // each file, as it stands on this page
const received = { ...page.texts }; // and as the server has it
const typist = crypto.randomUUID();
let fields = [], errors = [], warnings = [], edits = 0, mustRedrawFields = false;

// Boxes and fields are both places in a file, and move along when the text before them changes.
function replace(place, text) {
  const { file, start, end } = place, shift = text.length - (end - start);
  texts[file] = texts[file].slice(0, start) + text + texts[file].slice(end);
  for (const other of [...boxes, ...fields].filter((each) => each.file === file && each !== place)) {
    if (other.start >= end) other.start += shift;
    if (other.end >= end) other.end += shift;
  }
  place.end += shift;
  edits += 1;
  errors = errors.filter((each) => each.file !== file || each.end <= start || each.start >= end);
  warnings = [];
  for (const box of boxes) box.show(texts[box.file]);
  for (const panel of all(".effects .panel")) panel.ariaBusy = "true";
  rememberUnsent();
  sendEdits();
}

// Runs one at a time, and once more if it was asked for meanwhile.
function serially(work) {
  let running = null, isWanted = false;
  return () => {
    isWanted = true;
    return (running ??= (async () => {
      while (isWanted) {
        isWanted = false;
        await work();
      }
      running = null;
    })());
  };
}

function after(wait, work) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, wait);
  };
}

const unsent = () => Object.keys(texts).filter((file) => texts[file] !== received[file]);
const editOf = (file) => ({ set: page.set, file, was: received[file], text: texts[file], typist });

// A reload may come between a keystroke and its sending.
function rememberUnsent() {
  sessionStorage.setItem(page.keep, JSON.stringify(unsent().map(editOf)));
}

const sendEdits = serially(async () => {
  for (const edit of unsent().map(editOf)) {
    const reply = await ask("type", { ...edit, set: page.set });
    fill(trouble, reply.problem ?? "");
    if (reply.problem) return;
    received[edit.file] = edit.text;
    if (reply.set !== page.set) becomeDraft(reply.set);
    fill(bar, reply.status);
    rememberUnsent();
    checkSoon();
    runSoon();
  }
});

function becomeDraft(set) {
  const moved = (address) => {
    const url = new URL(address);
    url.searchParams.set("set", set);
    return url;
  };
  const links = all("a[href]:not([data-fixed])").filter((each) => new URL(each.href).searchParams.get("set") === page.set);
  for (const each of links) each.href = moved(each.href);
  for (const each of all("[name=set]")) each.value = set;
  for (const each of all(".panel")) each.dataset.values = JSON.stringify({ ...JSON.parse(each.dataset.values), set });
  for (const each of all(".shipped-only")) each.remove();
  history.replaceState(null, "", moved(location.href));
  page.set = set;
}

const check = serially(async () => {
  const seen = edits, reply = await ask("errors", { set: page.set });
  if (seen !== edits || unsent().length) return;
  if (reply.problem) return fill(trouble, reply.problem);
  errors = reply.problems;
  showProblems();
  if (mustRedrawFields) await load(fieldPanel);
});
const checkSoon = after(ERRORS_AFTER, check);
const runSoon = after(EFFECTS_AFTER, () => all(".effects .panel").forEach(load));

function problemLine(problem) {
  const where = problem.link ? element("a", { href: problem.link }, `${problem.file}, line ${problem.line}`) : "";
  const line = element("div");
  line.innerHTML = problem.html;
  line.querySelector(".where").replaceChildren(where);
  return line.firstElementChild;
}

// The checker cannot object to this, since a percentage is a plain number.
function lostPercent({ value, defaultValue }) {
  if (!defaultValue?.endsWith("%") || !(Number(value) >= 1)) return "";
  return element("p", { className: "notice" }, `With no % sign, this is ${(value * 100).toLocaleString("en")}%.`);
}

function showProblems() {
  const holds = (place, it) => it.file === place.file && it.start >= place.start && it.start <= place.end;
  for (const box of boxes) box.mark([...errors, ...warnings].filter((each) => holds(box, each)));
  for (const field of fields) {
    const onLine = (it) => it.file === field.file && it.line === texts[it.file].slice(0, field.start).split("\n").length;
    const own = errors.filter(onLine);
    field.input.ariaInvalid = own.length ? "true" : null;
    field.input.closest(".field").querySelector(".faults").replaceChildren(...own.map(problemLine), lostPercent(field.input));
  }
  const others = errors.filter((each) => !boxes.some((box) => holds(box, each)));
  elsewhere.replaceChildren(...others.slice(0, 5).map(problemLine));
  if (others[5]) elsewhere.append(element("p", { className: "note" }, `There are ${others.length - 5} more.`));
  headline("errors", errors.length ? `${errors.length} ${errors[1] ? "errors" : "error"}` : "No errors", errors.length);
}

function headline(name, text, isBad) {
  Object.assign(document.getElementById(`${name}-headline`), { textContent: text, className: isBad ? "loss" : "" });
}

function takeFields(reply) {
  const stale = Object.entries(reply.texts).some(([file, text]) => file in texts && texts[file] !== text);
  fieldPanel.inert = mustRedrawFields = stale;
  if (stale && !edits) return location.reload();
  if (stale) return void (fields = []);
  for (const [file, text] of Object.entries(reply.texts)) if (!(file in texts)) texts[file] = received[file] = text;
  fields = all("[data-place]", fieldPanel).map((input) => ({ ...JSON.parse(input.dataset.place), input }));
  for (const field of fields) field.input.oninput = () => replace(field, field.input.value);
  if (errors.length) showProblems();
}

addEventListener("loaded", ({ target, detail }) => {
  if (target === fieldPanel) takeFields(detail);
  const summary = target.querySelector("[data-headline]");
  if (summary) headline(target.id, summary.dataset.headline, "bad" in summary.dataset);
  if (target.id === "examples" && summary?.open === false) summary.open = sessionStorage.getItem("failures") === "true";
  if (detail.warnings && !unsent().length) {
    warnings = detail.warnings;
    showProblems();
  }
});

document.getElementById("errors-headline").onclick = (event) => {
  event.preventDefault();
  const box = boxes.find((each) => each.problems.length);
  box ? box.goTo(box.problems[0].line) : focus(document.querySelector(".faults .fault") ?? elsewhere);
};

// The list of failed examples stays open from one page to the next, while they are worked through.
addEventListener("toggle", ({ target }) => target.id === "failures" && sessionStorage.setItem("failures", target.open), true);
document.getElementById("examples-headline").onclick = () => document.getElementById("failures")?.setAttribute("open", "");

const boxes = all(".code-box").map((home) => {
  const box = new CodeBox(home, { suggest: (before) => ask("complete", { set: page.set, before }) });
  box.onEdit = (text) => {
    fields = [];
    if (fieldPanel) fieldPanel.inert = mustRedrawFields = true;
    replace(box, text);
  };
  box.show(texts[box.file]);
  return box;
});

async function begin() {
  const left = JSON.parse(sessionStorage.getItem(page.keep)) ?? [];
  sessionStorage.removeItem(page.keep);
  for (const edit of left) {
    const reply = await ask("type", edit);
    if (reply.problem) return fill(trouble, reply.problem);
    if (edit.set === page.set && reply.set !== page.set) becomeDraft(reply.set);
  }
  if (left.length) return location.reload();
  boxes.find((each) => each.file === page.line?.file && each.goTo(page.line.line));
  const current = document.querySelector(".contents [aria-current]"), list = current?.closest(".contents");
  if (current) list.scrollTop = current.offsetTop - list.clientHeight / 2;
}

beforeSending.push(sendEdits);
await begin();
check();
