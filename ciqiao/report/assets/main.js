// The tabs, and the keyboard. A tab has a `panel`, and perhaps a `grid`, a `search` and `press(key)`.

// The columns of Chinese text, and their widths. An example takes what is left.
const CHINESE_COLUMNS = { word: 170, term: 220, abbr: 130, full: 320, example: undefined };

// A tab for one of the result files, such as words.tsv.
function listTab({ file, columns, rows, total, language }) {
  const side = columns.indexOf("side");
  const lang = (row) => data.languages[row[side]] ?? language;
  const gridColumns = columns.map((name, at) => {
    const column = { title: () => sayOr(`column.${name}`, name.replaceAll("_", " ")), value: (row) => row[at] };
    if (name in CHINESE_COLUMNS) return { ...column, lang, style: name === "example" ? "" : "term", width: CHINESE_COLUMNS[name], least: 420 };
    const isNumber = rows.every((row) => !Number.isNaN(Number(row[at])));
    if (isNumber) return { ...column, style: "number", width: Math.max(72, 36 + 7 * name.length) };
    const label = (row) => (row[at] in data.labels ? regionLabel(row[at]) : valueLabel(row[at]));
    return { ...column, value: label, style: "kind", width: name === "reason" ? 160 : 96 };
  });
  const terms = columns.flatMap((name, at) => (CHINESE_COLUMNS[name] ? [at] : []));
  const texts = rows.map((row) => searchable([...terms.map((at) => row[at]), row.at(-1)].join(" ")));
  const grid = new Grid(element("div"), gridColumns);
  const count = element("span", { class: "count", role: "status" });
  const filter = () => {
    const query = searchable(search.value).trim();
    grid.show(rows.filter((_, index) => texts[index].includes(query)));
    const numbers = { shown: counted(grid.rows.length), all: counted(rows.length), total: counted(total), file };
    count.textContent = say(total > rows.length ? "shown.best" : "shown", numbers);
  };
  const search = element("input", { type: "search", "data-say-placeholder": "search", oninput: filter });
  const toolbar = element("div", { class: "toolbar" }, search, count);
  const panel = element("section", { class: "tab", role: "tabpanel", hidden: "" }, toolbar, grid.box);
  inEveryLanguage(() => {
    search.setAttribute("aria-label", say("search.in", { file }));
    filter();
  });
  return { panel, grid, search };
}

const tabs = [];
let openTab;

function addTab(name, count, tab) {
  const badge = count > 0 && element("span", { class: "count" }, counted(count));
  tab.button = element("button", { role: "tab", onclick: () => showTab(tab) }, element("span", { "data-say": `tab.${name}` }), badge);
  document.querySelector("main").append(tab.panel);
  byId("tabs").append(tab.button);
  tabs.push(tab);
}

function showTab(chosen) {
  openTab = chosen;
  for (const tab of tabs) {
    tab.panel.hidden = tab !== chosen;
    tab.button.setAttribute("aria-selected", tab === chosen);
  }
}

addEventListener("keydown", (event) => {
  const { grid, search } = openTab;
  // While an input method is composing, the keys are its own.
  if (!grid || event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.toLowerCase();
  if (event.target === search) {
    if (!["enter", "arrowdown", "escape"].includes(key)) return;
    if (key === "escape") {
      search.value = "";
      search.dispatchEvent(new Event("input"));
    }
    grid.box.focus();
  } else if (event.target.matches("select, input") && key.length > 1) {
    return;
  } else if (key === "/") {
    search.select();
  } else if (!grid.press(key) && !openTab.press?.(key)) {
    return;
  }
  event.preventDefault();
});

if (data.pairs.length) {
  addTab("pairs", data.pairs.length, new Review());
  addTab("samples", 0, samplesTab());
}
for (const list of data.lists) addTab(list.file, list.total === list.rows.length && list.total, listTab(list));
addTab("run", 0, { panel: byId("run") });
inEveryLanguage(drawCharts);
offerLanguages(byId("language"));
showTab(tabs[0]);
