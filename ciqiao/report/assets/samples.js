// The tab that shows what the converter does to the workspace's own text.

function samplesTab() {
  const panel = element("section", { class: "tab", role: "tabpanel", hidden: "" });
  if (!data.samples) {
    const folder = /^[\p{L}\d_.][\p{L}\d_.-]*$/u.test(data.name) ? data.name : "DIR";
    const command = element("code", {}, `ciqiao export ${folder} --format model`);
    const note = element("div", { class: "empty" }, element("p", { "data-say": "samples.unbuilt" }), command);
    return { panel: fill(panel, {}, [note]) };
  }
  const target = (sample) => (sample.to === REGIONS.first ? "first" : "second");
  const source = (sample) => OTHER_SIDE[target(sample)];
  const sentence = (sample) => [
    sample.before,
    element("del", { class: source(sample) }, sample.word),
    element("ins", { class: target(sample), lang: languageOf(target(sample)) }, sample.replacement),
    sample.after,
  ];
  const grid = new Grid(element("div"), [
    { title: () => say("samples.word"), style: "term", width: 120, value: (sample) => sample.word, lang: (sample) => languageOf(source(sample)) },
    { title: () => say("samples.replacement"), style: "term", width: 120, value: (sample) => sample.replacement, lang: (sample) => languageOf(target(sample)) },
    { title: () => say("uses"), style: "number", width: 64, value: (sample) => sample.count },
    { title: () => say("confidence"), style: "number", width: 108, value: (sample) => sample.confidence, cell: (sample) => confidenceCell(sample.confidence) },
    { title: () => say("column.example"), least: 640, value: ({ before, word, after }) => before + word + after, cell: sentence, lang: (sample) => languageOf(source(sample)) },
  ]);
  const count = element("span", { class: "count", role: "status" });
  const filter = () => {
    const query = searchable(search.value).trim();
    const all = data.samples.filter((sample) => target(sample) === direction.value);
    grid.show(all.filter((sample) => searchable(`${sample.word} ${sample.replacement} ${sample.other_script}`).includes(query)));
    count.textContent = say("shown", { shown: counted(grid.rows.length), all: counted(all.length) });
  };
  const search = element("input", { type: "search", "data-say-placeholder": "search", "data-say-aria-label": "search", oninput: filter });
  const choices = ["second", "first"].map((side) => element("option", { value: side }));
  const direction = element("select", { "data-say-aria-label": "samples.direction", oninput: filter }, choices);
  inEveryLanguage(() => {
    for (const choice of choices) choice.textContent = `${sideLabel(OTHER_SIDE[choice.value])} → ${sideLabel(choice.value)}`;
    filter();
  });
  const help = element("p", { class: "help", "data-say": "samples.help" });
  return { panel: fill(panel, {}, [element("div", { class: "toolbar" }, search, direction, count), help, grid.box]), grid, search };
}
