// Comforts for the derivation panels, which open and close by their links alone.
(() => {
  let opener = null;
  const byAddress = (hash) => document.getElementById(decodeURIComponent(hash.slice(1)));
  const openPanel = () => document.querySelector(":target")?.closest(".panel");

  // A row's sheet shares its rule text with all the others. Bring it beside the line being read.
  function showRule(line) {
    if (!line || line.querySelector("pre")) return;
    const rules = [...byAddress(line.querySelector("h4 a").hash).querySelectorAll("pre[data-rule]")];
    const named = [...line.querySelectorAll("b")].map((name) => name.textContent);
    const row = line.closest(".panel").id.split(":")[1];
    for (const rule of rules.filter((each) => rules.length === 1 || named.includes(each.dataset.rule))) {
      const copy = rule.cloneNode(true);
      for (const link of copy.querySelectorAll("a")) {
        const inRow = `${link.getAttribute("href")}:${row}`;
        if (byAddress(inRow)) link.setAttribute("href", inRow);
      }
      line.append(copy, rule.parentElement.querySelector("details")?.cloneNode(true) ?? "");
    }
  }

  function addBackButton(panel) {
    if (panel.querySelector("header button")) return;
    const back = Object.assign(document.createElement("button"), { type: "button", textContent: "Back" });
    back.addEventListener("click", () => history.back());
    panel.querySelector(".close").before(back);
  }

  function arrive() {
    const panel = openPanel();
    const target = document.querySelector(":target");
    if (!panel) {
      if (!target) opener?.focus({ preventScroll: true });
      return;
    }
    if (opener) addBackButton(panel);
    showRule(target.closest(".line"));
    if (target === panel) panel.scrollTop = 0;
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
  }

  addEventListener("click", (event) => {
    const link = event.target.closest("a");
    if (link && !link.closest(".panel")) opener = link;
  });
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") openPanel()?.querySelector(".close").click();
  });
  addEventListener("hashchange", arrive);
  addEventListener("load", arrive);
})();
