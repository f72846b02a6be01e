// The lists: changes by term, likely names, and decisions.

const termColumn = (phrase, name, lang = () => sheet.language) => ({ title: () => say(phrase), style: "term", width: 170, value: (row) => row[name], lang });
const wordColumn = () => termColumn("samples.word", "word", () => "zh");
const usesColumn = () => ({ title: () => say("uses"), style: "number", width: 64, value: (row) => row.count, cell: (row) => counted(row.count) });
const exampleColumn = () => ({
  title: () => say("column.example"),
  minor: true,
  least: 380,
  value: ({ place }) => place.paragraph.label,
  cell: ({ place }) => inContext([place.paragraph, place.start, place.end])[1],
  lang: () => sheet.language,
});

// A list that is made anew when it is shown or the document changes, and stays at its row.
function documentList(list, refill, keys = {}) {
  const refresh = async () => {
    if (list.panel.hidden) return;
    const { index } = list.grid;
    await refill();
    list.filter();
    list.grid.select(index);
  };
  sheet.watchers.push(refresh);
  const press = (key, event) => {
    const row = list.grid.current;
    if (key === "u") sheet.ask({ undo: true });
    else if (row && key in keys && !(key === "enter" && event.target.matches("button"))) keys[key](row);
    else return Boolean(list.press?.(key));
    return true;
  };
  return { ...list, press, onShow: () => refresh().then(() => list.grid.box.focus({ preventScroll: true })) };
}

function termsTab(show) {
  let rows = [];
  const refill = () => {
    const groups = Map.groupBy(sheet.marks, (mark) => `${mark.word}\t${mark.text ?? mark.proposal}`);
    rows = [...groups.values()].map((marks) => {
      const doubtful = marks.filter((mark) => mark.state === "doubtful");
      const place = doubtful[0] ?? marks[0];
      const isSettled = marks.every((mark) => isDecided(mark) || mark.state === "listed");
      return { place, word: place.word, text: place.text ?? place.proposal, count: marks.length, doubtful: doubtful.length, isSettled };
    });
    rows.sort((a, b) => b.count - a.count);
  };
  const accept = (row) => sheet.choose(row.place, row.text, "everywhere");
  const keep = (row) => sheet.choose(row.place, row.place.spelt, "everywhere");
  const actions = (row) => [
    rowButton({ class: "known", "aria-pressed": row.isSettled, "aria-label": say("terms.accept"), title: say("terms.accept") }, () => accept(row), "✓"),
    rowButton({ "aria-label": say("terms.keep"), title: say("terms.keep") }, () => keep(row), "✕"),
    rowButton({ "aria-label": say("show"), title: say("show") }, () => show(row.place), "→"),
  ];
  const list = searchedList({
    columns: [
      { title: () => say("everywhere"), style: "actions", width: 136, value: (row) => String(row.isSettled), cell: actions },
      wordColumn(),
      termColumn("samples.replacement", "text"),
      usesColumn(),
      { title: () => say("legend.doubtful"), style: "number", minor: true, width: 92, value: (row) => row.doubtful, cell: (row) => (row.doubtful ? counted(row.doubtful) : "–") },
      exampleColumn(),
    ],
    rows: () => rows,
    textOf: (row) => `${row.word} ${row.place.spelt} ${row.text}`,
    help: "terms.help",
  });
  const a = (row) => {
    accept(row);
    list.grid.select(list.grid.index + 1);
  };
  return documentList(list, refill, { a, r: keep, enter: (row) => show(row.place) });
}

function namesTab(show) {
  let [rows, names, namesOf] = [[], [], undefined];
  const refill = async () => {
    if (namesOf !== sheet.paragraphs) {
      const found = await sheet.inTurn(async () => (await call(`/documents/${sheet.document.key}/names`)).json());
      [names, namesOf] = [found ?? [], found && sheet.paragraphs];
    }
    rows = names.flatMap((word) => {
      const places = sheet.occurrences(word);
      const isTouched = ([paragraph, start, end]) => paragraph.marks.some((mark) => mark.start < end && start < mark.end && mark.state !== "kept");
      const touched = places.find(isTouched);
      if (!places.length) return [];
      const [paragraph, start, end] = touched ?? places[0];
      const place = { paragraph, start, end, word: letters(paragraph.source, start, end), spelt: letters(paragraph.spelt, start, end) };
      return { place, word, text: inContext([paragraph, start, end])[1][1].textContent, count: places.length, isTouched: Boolean(touched) };
    });
    rows.sort((a, b) => b.isTouched - a.isTouched);
  };
  const isProtected = (row) => sheet.entryFor(row.place)?.verdict === "protected";
  const protect = (row) => (isProtected(row) ? sheet.ask({ withdraw: sheet.entryFor(row.place) }) : sheet.protect(row.place));
  const go = ({ place }) => show(sheet.placeAt(place.paragraph, place.start, place.end));
  const actions = (row) => [
    rowButton({ class: "known", "aria-pressed": isProtected(row), title: say("protect.help") }, () => protect(row), say("protect")),
    rowButton({ "aria-label": say("show"), title: say("show") }, () => go(row), "→"),
  ];
  const list = searchedList({
    columns: [
      { title: () => say("everywhere"), style: "actions", width: 136, value: (row) => String(isProtected(row)), cell: actions },
      termColumn("names.name", "word", () => "zh"),
      termColumn("samples.replacement", "text"),
      { ...usesColumn(), minor: true },
      exampleColumn(),
    ],
    rows: () => rows,
    textOf: (row) => `${row.word} ${row.text}`,
    rowStyle: (row) => (row.isTouched ? "touched" : ""),
    help: "names.help",
    empty: "names.none",
  });
  return documentList(list, refill, { p: protect, enter: go });
}

function decisionsTab() {
  let rows = [];
  const refill = () => {
    const labels = new Map(sheet.paragraphs.map(({ key, label }) => [key, label]));
    const where = (choice) => (choice.stale ? say("decisions.stale") : labels.get(choice.paragraph).replace(/^\d+$/, (line) => say("decisions.line", { line })));
    const choices = sheet.choices.map((choice) => ({ ...choice, saved: choice, verdict: "here", where: () => where(choice) }));
    const entries = sheet.entries.map((entry) => ({ ...entry, saved: entry, where: () => say("everywhere") }));
    rows = [...choices.toReversed(), ...entries.toReversed()];
    files.textContent = sheet.lists.join("  ·  ");
  };
  const files = element("code", { class: "muted files" });
  const list = decisionList({
    columns: [wordColumn(), termColumn("samples.replacement", "text"), { title: () => say("decisions.where"), style: "kind", minor: true, value: (row) => row.where() }],
    rows: () => rows,
    textOf: (row) => `${row.word} ${row.text}`,
    withdraw: (row) => sheet.ask({ withdraw: row.saved }),
    tools: [files],
    help: "decisions.help",
  });
  return documentList(list, refill);
}
