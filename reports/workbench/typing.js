// What is typed in a case's forms is kept in this tab until it is saved, and so survives a reload.

import { all, element } from "./requests.js";

// The rows of a table are named by their place, which may change on disk. So their identity is kept too.
const keyOf = (field) => `${field.closest("[data-row]")?.dataset.row ?? ""} ${field.name}`;
const fieldsOf = (form) => [...form.elements].filter((each) => each.name && each.type !== "hidden");
const valueOf = (field) => (field.type === "checkbox" ? field.checked : field.value);
const savedValueOf = (field) => {
  if (field.options) return ([...field.options].find((each) => each.defaultSelected) ?? field.options[0]).value;
  return field.type === "checkbox" ? field.defaultChecked : field.defaultValue;
};

export function addRow(template, index = `new ${Date.now()}${all("[data-added]").length}`) {
  const row = template.content.firstElementChild.cloneNode(true);
  for (const field of all("[name]", row)) field.name = field.name.replace('"NEW"', JSON.stringify(index));
  row.dataset.added = JSON.stringify([template.id, index]);
  document.getElementById(template.dataset.rows).append(row);
  return row;
}

export function forget(form) {
  if (form.dataset.keep) sessionStorage.removeItem(form.dataset.keep);
}

export function keepTyping(form) {
  const keep = () => {
    const changed = fieldsOf(form).filter((each) => valueOf(each) !== savedValueOf(each));
    for (const each of fieldsOf(form)) each.classList.toggle("changed", changed.includes(each));
    form.querySelector(".unsaved").hidden = !changed.length;
    if (!changed.length) return forget(form);
    const typed = Object.fromEntries(changed.map((each) => [keyOf(each), valueOf(each)]));
    const added = all("[data-added]", form).map((each) => JSON.parse(each.dataset.added));
    sessionStorage.setItem(form.dataset.keep, JSON.stringify({ typed, added, version: form.elements.version.value }));
  };
  restore(form, JSON.parse(sessionStorage.getItem(form.dataset.keep)));
  keep();
  form.addEventListener("input", keep);
  form.addEventListener("click", ({ target }) => {
    if (target.matches("[data-remove]")) {
      target.closest("[data-added]").remove();
      keep();
    } else if (target.matches("[data-discard]")) {
      forget(form);
      location.reload();
    }
  });
}

function restore(form, kept) {
  if (!kept) return;
  for (const [id, index] of kept.added) if (document.getElementById(id)) addRow(document.getElementById(id), index);
  const typed = new Map(Object.entries(kept.typed));
  for (const field of fieldsOf(form).filter((each) => typed.has(keyOf(each)))) {
    field[field.type === "checkbox" ? "checked" : "value"] = typed.get(keyOf(field));
    typed.delete(keyOf(field));
    for (let fold = field; (fold = fold.parentElement.closest("details")); ) fold.open = true;
  }
  const hasChanged = kept.version !== form.elements.version.value;
  if (!hasChanged && !typed.size) return;
  // Fields are saved one by one. A whole text would take the place of what is now on disk.
  if ("whole" in form.dataset) form.elements.version.value = kept.version;
  const said = "whole" in form.dataset
    ? "The file has changed on disk since you began. Copy what you need, and discard your edits to see it."
    : "The file has changed on disk. This page shows it as it is now, with your edits marked.";
  const lost = typed.size ? ` These edits no longer have a place: ${[...typed.values()].join("; ")}.` : "";
  form.prepend(element("p", { className: "notice", role: "status", textContent: said + lost }));
}
