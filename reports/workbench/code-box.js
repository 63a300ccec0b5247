// A plain text area over a coloured copy of its text. The colours and the suggestions come from the server.

import { ask, element } from "./requests.js";

const colours = new Map(); // each line's tokens, by its text
const WORD = /[\w.]/;

export class CodeBox {
  // It shows a file from `start` to `end`.
  constructor(home, { suggest }) {
    Object.assign(this, JSON.parse(home.dataset.place), { suggest, problems: [], suggestions: [] });
    [this.area, this.copy, this.menu, this.list] = ["textarea", "pre", "[role=listbox]", ".faults"].map((it) => home.querySelector(it));
    this.area.oninput = (event) => {
      this.problems = this.problems.map((each) => ({ ...each, isStale: true }));
      this.onEdit(this.area.value);
      const isTyping = event.inputType === "insertText" && event.data?.length === 1 && WORD.test(event.data);
      isTyping ? this.offer(2) : this.close();
    };
    this.area.onkeydown = (event) => this.press(event) && event.preventDefault();
    this.area.onblur = this.area.onpointerdown = () => this.close();
  }

  show(fileText) {
    const text = fileText.slice(this.start, this.end);
    if (this.area.value !== text) this.area.value = text;
    this.firstLine = fileText.slice(0, this.start).split("\n").length;
    this.draw();
    this.colour();
  }

  async colour() {
    const text = this.area.value, lines = text.split("\n");
    if (this.isColouring || lines.every((line) => colours.has(line))) return;
    this.isColouring = true;
    const reply = await ask("colour", { text });
    this.isColouring = false;
    if (!reply.lines) return;
    lines.forEach((line, index) => colours.set(line, reply.lines[index]));
    this.draw();
    this.colour();
  }

  draw() {
    let position = this.start;
    const marks = this.problems.filter((each) => !each.isStale);
    const lines = this.area.value.split("\n").map((text, index) => {
      const line = element("div"), number = this.firstLine + index;
      const own = marks.filter((each) => each.line === number);
      line.dataset.line = number;
      line.className = own[0]?.severity ?? "";
      for (const [kind, words] of colours.get(text) ?? [["", text]]) {
        const mark = own.find((each) => position < Math.max(each.end, each.start + 1) && each.start < position + words.length);
        line.append(element("span", { className: `t-${kind} ${mark?.severity ?? ""}`, textContent: words }));
        position += words.length;
      }
      position += 1;
      return line;
    });
    this.copy.replaceChildren(...lines);
  }

  mark(problems) {
    this.problems = problems;
    this.area.ariaInvalid = problems.some((each) => each.severity === "error") ? "true" : null;
    this.list.innerHTML = problems.map((each) => each.html).join("");
    this.list.querySelectorAll(".where").forEach((where, index) => {
      const { line } = problems[index];
      where.replaceChildren(element("button", { type: "button", className: "plain", onclick: () => this.goTo(line) }, `Line ${line}`));
    });
    this.draw();
  }

  goTo(number) {
    const index = number - this.firstLine, line = this.copy.children[index];
    if (!line) return false;
    const end = this.area.value.split("\n").slice(0, index + 1).join("\n").length;
    this.area.closest("details")?.setAttribute("open", "");
    this.area.setSelectionRange(end, end);
    this.area.focus({ preventScroll: true });
    line.scrollIntoView({ block: "center" });
    return true;
  }

  get before() {
    return this.area.value.slice(0, this.area.selectionStart).split("\n").at(-1);
  }

  // Gives true for a key that it has dealt with. Tab is left alone, so that it never traps the keyboard.
  press({ key, ctrlKey, isComposing }) {
    const count = this.suggestions.length;
    if (isComposing) return false;
    if (key === " " && ctrlKey) this.offer(0);
    else if (count && (key === "ArrowDown" || key === "ArrowUp")) this.choose((this.chosen + (key === "ArrowUp" ? count - 1 : 1)) % count);
    else if (count && key === "Enter" && this.chosen >= 0) this.take(this.chosen);
    else if (count && key === "Escape") this.close();
    else if (key === "Enter") this.insert(`\n${this.before.match(/^ */)[0]}`);
    else return void (/^(Arrow|Home|End|Page)/.test(key) && this.close());
    return true;
  }

  // Unlike setting the value, this leaves the browser's own undo working.
  insert(text) {
    document.execCommand("insertText", false, text);
    this.close();
  }

  async offer(shortest) {
    const before = this.before, turn = (this.turn = Symbol());
    const { word = "", suggestions = [] } = await this.suggest(before);
    if (turn !== this.turn) return;
    if (word.length < shortest || !suggestions.length) return this.close();
    Object.assign(this, { word, suggestions });
    this.menu.replaceChildren(...suggestions.map((each, index) => {
      const take = (event) => (event.preventDefault(), this.take(index));
      const detail = element("small", { textContent: each.detail || each.kind });
      return element("li", { role: "option", id: `${this.menu.id}-${index}`, onpointerdown: take }, element("span", {}, each.text), detail);
    }));
    const line = this.copy.children[this.area.value.slice(0, this.area.selectionStart).split("\n").length - 1];
    this.menu.hidden = false;
    this.menu.style.top = `${line.offsetTop + line.offsetHeight}px`;
    this.menu.style.left = `min(${line.offsetLeft}px + ${before.length - word.length}ch, 100% - ${this.menu.offsetWidth}px)`;
    this.choose(shortest ? -1 : 0);
  }

  // Until one is chosen, Enter still starts a new line.
  choose(index) {
    this.chosen = index;
    [...this.menu.children].forEach((each, at) => (each.ariaSelected = at === index));
    this.menu.children[index]?.scrollIntoView({ block: "nearest" });
    this.area.setAttribute("aria-activedescendant", this.menu.children[index]?.id ?? "");
  }

  take(index) {
    const typed = this.before.match(/[\w.]*$/)[0], end = this.area.selectionStart;
    this.area.setSelectionRange(end - typed.length, end);
    this.insert(this.suggestions[index].text);
  }

  close() {
    Object.assign(this, { suggestions: [], turn: null });
    this.menu.hidden = true;
    this.area.removeAttribute("aria-activedescendant");
  }
}
