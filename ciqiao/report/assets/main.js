// The report's tabs.

// The columns of Chinese text, and their widths. An example takes what is left.
const CHINESE_COLUMNS = { word: 170, synonym: 170, term: 220, abbr: 130, full: 320, example: undefined };
// The other columns for which a narrow screen has room.
const MAJOR_COLUMNS = ["score", "confidence", "count", "set", "reason", "change"];

// The report on two of three regions, in which their pairs are reviewed.
function partLink(part) {
  const link = element("a", { href: `${encodeURIComponent(part)}/report.html` });
  inEveryLanguage(() => (link.textContent = part.split("-").map(regionLabel).join(" ⇄ ")));
  return link;
}

// A tab for one of the result files, such as words.tsv.
function listTab({ file, columns, rows, total, language }) {
  const side = columns.indexOf("side");
  const gridColumns = columns.map((name, at) => {
    const column = { title: () => sayOr(`column.${name}`, name.replaceAll("_", " ")), value: (row) => row[at] };
    if (name in data.labels) return { ...column, title: () => regionLabel(name), lang: () => data.languages[name], style: "term", width: 220 };
    const lang = (row) => data.languages[row[side]] ?? language;
    if (name === "example") return { ...column, lang, least: 420, minor: true };
    if (name in CHINESE_COLUMNS) return { ...column, lang, style: "term", width: CHINESE_COLUMNS[name] };
    const minor = !MAJOR_COLUMNS.includes(name) || (name === "score" && columns.includes("confidence"));
    const isNumber = rows.every((row) => !Number.isNaN(Number(row[at])));
    if (isNumber) return { ...column, minor, style: "number", width: Math.max(72, 36 + 7 * name.length) };
    const label = (row) => (row[at] in data.labels ? regionLabel(row[at]) : valueLabel(row[at]));
    return { ...column, minor, value: label, style: "kind", width: name === "reason" ? 190 : 96 };
  });
  const terms = columns.flatMap((name, at) => (CHINESE_COLUMNS[name] || name in data.labels ? [at] : []));
  const list = searchedList({
    columns: gridColumns,
    rows: () => rows,
    tools: file === "pairs.tsv" ? data.parts.map(partLink) : [],
    textOf: (row) => [...terms.map((at) => row[at]), row.at(-1)].join(" "),
    counter: (numbers) => say(total > rows.length ? "shown.best" : "shown", { ...numbers, total: counted(total), file }),
  });
  list.search.removeAttribute("data-say-aria-label");
  inEveryLanguage(() => list.search.setAttribute("aria-label", say("search.in", { file })));
  return list;
}

function decisionsTab(decisions) {
  const term = (side) => ({ title: () => sideLabel(side), style: "term", width: 220, value: (row) => row[side], lang: () => languageOf(side) });
  const origin = ({ first, second, verdict }) => say(decisions.given.get(pairKey(first, second)) === verdict ? "origin.given" : "origin.made");
  const list = decisionList({
    columns: [term("first"), term("second"), { title: () => say("origin"), style: "kind", minor: true, value: origin }],
    rows: () => ["known", "rejected"].flatMap((verdict) => decisions.list(verdict).map(([first, second]) => ({ first, second, verdict }))),
    textOf: ({ first, second }) => `${first} ${second} ${PAIRS.get(pairKey(first, second))?.other_script ?? ""}`,
    withdraw: (decision) => decisions.set(decision, [[decision.first, decision.second, "open"]]),
    help: "decisions.help",
  });
  decisions.watch(list.filter);
  return { ...list, press: (key) => list.press(key) || decisions.press(key) };
}

function drawSaving(decisions) {
  const decided = data.pairs.filter(({ first, second }) => decisions.of(first, second) !== "open");
  const others = [...decisions.made].filter(([key, verdict]) => verdict !== "open" && !PAIRS.has(key) && !decisions.pickers.has(key));
  byId("progress").textContent = say("decided", { count: counted(decided.length + others.length) });
  for (const verdict of ["known", "rejected"]) {
    const button = byId(`save-${verdict}`);
    button.textContent = say("save", { file: `${verdict}.tsv`, count: counted(decisions.list(verdict).length) });
    button.onclick = () => decisions.save(verdict);
  }
}

// The tabs in which decisions are made share one footer, with the keys that work in each.
function reviewing(tab, keys) {
  const footer = document.querySelector("footer");
  tab.onShow = () => {
    tab.panel.append(footer);
    for (const hint of footer.querySelectorAll("[data-key]")) hint.hidden = !keys.includes(hint.dataset.key);
  };
  return tab;
}

if (data.pairs.length) {
  const decisions = new Decisions();
  addTab("pairs", data.pairs.length, reviewing(new Review(decisions), ["accept", "reject", "prefer"]));
  addTab("samples", 0, reviewing(samplesTab(decisions), ["accept", "reject"]));
  addTab("decisions", 0, reviewing(decisionsTab(decisions), []));
  decisions.watch(() => drawSaving(decisions));
  inEveryLanguage(() => drawSaving(decisions));
}
for (const list of data.lists) addTab(list.file, list.total === list.rows.length && list.total, listTab(list));
addTab("run", 0, { panel: byId("run") });
inEveryLanguage(drawCharts);
inEveryLanguage(drawRuns);
offerLanguages(byId("language"));
showTab(tabs[0]);
