// Makes each <table class="sortable"> sort by any heading, and gives a long one a filter.
// A cell sorts by its data-sort attribute if it has one, else by its text.
(() => {
  const FILTER_FROM = 13;
  const words = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

  function key(cell) {
    const text = (cell?.dataset.sort ?? cell?.textContent ?? "").trim();
    const number = Number(text.replace("\u2212", "-").replace(/[$,%]/g, ""));
    return text === "" || text === "\u2013" ? null : Number.isNaN(number) ? text : number;
  }

  function compare(a, b, direction) {
    if (a === null || b === null) return (a === null) - (b === null); // Blanks go last, either way.
    return direction * (typeof a === "number" && typeof b === "number" ? a - b : words.compare(a, b));
  }

  function sort(table, heading) {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of table.querySelectorAll("[aria-sort]")) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const keyed = [...table.tBodies[0].rows].map((row) => [key(row.cells[heading.cellIndex]), row]);
    keyed.sort((a, b) => compare(a[0], b[0], direction));
    table.tBodies[0].append(...keyed.map(([, row]) => row));
  }

  function addFilter(table) {
    const rows = [...table.tBodies[0].rows];
    const bar = Object.assign(document.createElement("div"), { className: "filter" });
    const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows" });
    const count = document.createElement("output");
    input.setAttribute("aria-label", "Filter rows");
    input.addEventListener("input", () => {
      const wanted = input.value.toLowerCase().split(/\s+/);
      for (const row of rows) {
        const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
        row.hidden = !wanted.every((word) => text.includes(word));
      }
      count.value = input.value ? `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows` : "";
    });
    bar.append(input, count);
    (table.closest(".scroll") ?? table).before(bar);
  }

  for (const table of document.querySelectorAll("table.sortable")) {
    if (!table.tHead || !(table.tBodies[0]?.rows.length > 1)) continue;
    for (const heading of table.tHead.rows[table.tHead.rows.length - 1].cells) {
      if (!heading.textContent.trim()) continue;
      const button = Object.assign(document.createElement("button"), { type: "button" });
      button.append(...heading.childNodes);
      button.addEventListener("click", () => sort(table, heading));
      heading.append(button);
    }
    if (table.tBodies[0].rows.length >= FILTER_FROM) addFilter(table);
  }
})();
