// Tabs, and the keys of their lists. A tab has a `panel`, and perhaps a `grid`, a `search` and `press(key)`.

const tabs = [];
let openTab;

function addTab(name, count, tab) {
  tab.badge = element("span", { class: "count" }, count > 0 && counted(count));
  tab.button = element("button", { role: "tab", onclick: () => showTab(tab) }, element("span", { "data-say": `tab.${name}` }), tab.badge);
  document.querySelector("main").append(tab.panel);
  byId("tabs").append(tab.button);
  tabs.push(tab);
  return tab;
}

function showTab(chosen) {
  openTab = chosen;
  for (const tab of tabs) {
    tab.panel.hidden = tab !== chosen;
    tab.button.setAttribute("aria-selected", tab === chosen);
  }
  chosen.onShow?.();
}

addEventListener("keydown", (event) => {
  const { grid, search, press } = openTab ?? {};
  if (!(grid || press) || isComposing(event) || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = keyOf(event);
  if (event.target === search) {
    if (!["enter", "arrowdown", "escape"].includes(key)) return;
    if (key === "escape") {
      search.value = "";
      search.dispatchEvent(new Event("input"));
    }
    grid.box.focus();
  } else if (event.target.matches("textarea, [type=text]") || (event.target.matches("select, input") && key.length > 1)) {
    return;
  } else if (key === "/" && search) {
    search.select();
  } else if (!grid?.press(key)) {
    // A key that is held down may move on, but not decide what the reader has not seen.
    const isHeld = event.repeat && !/^(arrow|[jk]$)/.test(key);
    if (isHeld || !openTab.press?.(key, event)) return;
  }
  event.preventDefault();
});
