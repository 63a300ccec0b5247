// Comforts for the derivation panels, which open and close by their links alone.
(() => {
  let opener = null;
  const byAddress = (hash) => document.getElementById(decodeURIComponent(hash.slice(1)));
  const openPanel = () => document.querySelector(":target")?.closest(".panel");

  // A row's sheet shares its rule text with all the others. Bring it beside the line being read.
  function showRule(line) {
    if (!line.dataset.rules || line.querySelector("pre")) return;
    const figure = byAddress(line.querySelector("h4 a").hash);
    for (const name of line.dataset.rules.split(" ")) {
      const rule = figure.querySelector(`pre[data-rule="${CSS.escape(name)}"]`);
      const shown = rule ? [rule, rule.parentElement.querySelector("details")].filter(Boolean) : [];
      line.append(...shown.map((each) => each.cloneNode(true)));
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
    if (target.matches(".line")) showRule(target);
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
