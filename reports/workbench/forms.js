// Every form names its handler in `data-do`. The reply says what to show, or where to go.

import { Progress, all, ask, element, fill, focus, load, upload } from "./requests.js";
import { addRow, forget, keepTyping } from "./typing.js";

// Whatever must reach the server before a form does.
export const beforeSending = [];

function outcomeOf(form) {
  return form.querySelector(".outcome") ?? form.appendChild(element("div", { className: "outcome" }));
}

async function send(form, submitter) {
  const outcome = outcomeOf(form), progress = new Progress(outcome);
  const options = { signal: progress.signal, told: (message) => progress.show(message) };
  await Promise.all(beforeSending.map((each) => each()));
  const values = Object.fromEntries(new FormData(form, submitter)), picker = form.querySelector("[type=file]");
  let reply = {}, halfway = null;
  for (const file of picker?.files ?? []) {
    progress.show({ doing: `Copying ${file.name}` });
    reply = await upload(file, picker.dataset.kind, progress.signal);
    if (!reply?.upload) break;
    (values.uploads ??= []).push(reply.upload);
  }
  if (reply && !reply.problem) reply = await ask(form.dataset.do, values, options);
  if (reply?.then) reply = await ask((halfway = reply).then, halfway.values, options);
  if (picker) picker.value = "";
  progress.end();
  if (halfway && !reply?.go) return location.assign(halfway.go);
  if (!reply) return outcome.append(element("p", { className: "stopped", role: "status", textContent: "Cancelled." }));
  await follow(reply, form, outcome);
}

async function follow(reply, form, outcome) {
  markFields(form, reply.fields ?? {});
  if (reply.problem) {
    fill(outcome, reply.problem);
    return focus(form.querySelector("[aria-invalid]") ?? outcome);
  }
  forget(form);
  if (reply.go) location.assign(reply.go);
  else if (reply.reload) location.reload();
  else if (reply.refresh) return load(form.closest(".panel"));
  else {
    const target = "replaces" in form.dataset ? form.parentElement : document.getElementById(form.dataset.into) ?? outcome;
    fill(target, reply.html);
    return focus(target);
  }
  await new Promise((done) => addEventListener("pageshow", done, { once: true }));
}

function markFields(form, faults) {
  for (const each of all(".field-fault", form)) each.remove();
  for (const field of form.elements) {
    field.removeAttribute("aria-invalid");
    if (!Object.hasOwn(faults, field.name)) continue;
    const { message, cure } = faults[field.name];
    const said = [message, cure].filter(Boolean).join("; ").replaceAll("`", "");
    field.setAttribute("aria-invalid", "true");
    field.after(element("span", { className: "field-fault", textContent: `${said[0].toUpperCase()}${said.slice(1)}.` }));
    for (let fold = field; (fold = fold.parentElement.closest("details")); ) fold.open = true;
  }
}

addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.do) return;
  event.preventDefault();
  if (form.ariaBusy === "true" || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = "true";
  await send(form, event.submitter);
  form.ariaBusy = "false";
});

addEventListener("input", ({ target }) => {
  if (!target.nextElementSibling?.matches(".field-fault")) return;
  target.removeAttribute("aria-invalid");
  target.nextElementSibling.remove();
});

addEventListener("change", ({ target }) => {
  if (target.type === "file" && target.files.length) sendFiles(target);
  if (target.matches("[data-hints]")) {
    document.getElementById(target.dataset.hints).textContent = target.selectedOptions[0].dataset.hint ?? "";
  }
});

function sendFiles(picker) {
  picker.form.reportValidity() ? picker.form.requestSubmit() : (picker.value = "");
}

addEventListener("click", ({ target }) => {
  const button = target.closest("button"), { add, addChosen, suggest } = button?.dataset ?? {};
  const template = add ?? document.getElementById(addChosen)?.value;
  if (template) all("input:not([type=hidden]), select", addRow(document.getElementById(template)))[0].focus();
  else if (addChosen) document.getElementById(addChosen).focus();
  if (suggest) {
    const field = button.closest(".field").querySelector("[name]");
    field.value = suggest;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
});

// A file may be dropped on its box or, where the page has only one, anywhere.
function boxFor({ target, dataTransfer }) {
  const boxes = all(".drop").filter((each) => each.checkVisibility());
  return dataTransfer.types.includes("Files") && (target.closest?.(".drop") ?? (boxes.length === 1 && boxes[0]));
}

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
    const box = boxFor(event);
    for (const each of all(".drop")) each.classList.toggle("over", each === box && type === "dragover");
    if (!box || type !== "drop") return;
    const picker = box.querySelector("[type=file]");
    picker.files = event.dataTransfer.files;
    sendFiles(picker);
  });
}

// A step of the trail is worked out when it is first opened.
addEventListener("toggle", ({ target }) => {
  const panel = target.open && target.querySelector(":scope > .lazy:not([aria-busy])");
  if (panel) load(panel);
}, true);

addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  document.getElementById("save")?.click();
});

// The browser's Back button must not bring back a page that was drawn from older files.
addEventListener("pageshow", (event) => event.persisted && location.reload());

all("form[data-keep]").forEach(keepTyping);
all(".panel").forEach(load);
const named = document.getElementById(decodeURIComponent(location.hash.slice(1)));
named?.closest("details")?.setAttribute("open", "");
if (named?.matches(".field")) addEventListener("load", () => named.querySelector("[name]").focus());

const narrow = matchMedia("(max-width: 60rem)");
narrow.onchange = () => all("details.wide-open").forEach((each) => (each.open = !narrow.matches));
narrow.onchange();
