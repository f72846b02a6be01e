// The tab that shows what the converter does to the workspace's own text.

function samplesTab(decisions) {
  if (!data.samples) {
    const folder = /^[\p{L}\d_.][\p{L}\d_.-]*$/u.test(data.name) ? data.name : "DIR";
    const command = element("code", {}, `ciqiao export ${folder} --format model`);
    const note = element("div", { class: "empty unbuilt" }, element("p", { "data-say": "samples.unbuilt" }), command);
    return { panel: element("section", { class: "tab", role: "tabpanel", hidden: "" }, note) };
  }
  const target = (sample) => (sample.to === REGIONS.first ? "first" : "second");
  const source = (sample) => OTHER_SIDE[target(sample)];
  const sentence = (sample) => [
    sample.before,
    element("del", { class: source(sample) }, sample.word),
    element("ins", { class: target(sample), lang: languageOf(target(sample)) }, sample.replacement),
    sample.after,
  ];
  const verdictOf = (sample) => decisions.of(...sample.pair);
  const decide = (sample, verdict) => {
    const row = PAIRS.get(pairKey(...sample.pair));
    // The word has one known partner at a time: the last that was accepted.
    const at = source(sample) === "first" ? 0 : 1;
    const others = verdict === "known" ? decisions.list("known").filter((pair) => pair[at] === sample.pair[at]) : [];
    const withdrawn = [...others, ...(row ? decisions.picksOf(row) : [])].map((pair) => [...pair, "open"]);
    decisions.set(sample, [...withdrawn, [...sample.pair, verdict]]);
  };
  const button = (sample, verdict, phrase) => {
    const isChosen = verdictOf(sample) === verdict;
    const attributes = { class: verdict, "aria-pressed": isChosen, "aria-label": say(phrase), title: say(`${phrase}.help`) };
    return rowButton(attributes, () => decide(sample, isChosen ? "open" : verdict), MARKS[verdict]);
  };
  const term = (name, side) => ({
    title: () => say(`samples.${name}`),
    style: "term",
    width: 130,
    value: (sample) => sample[name],
    cell: (sample) => element("span", { class: "own" }, sample[name]),
    lang: (sample) => languageOf(side(sample)),
  });
  const choices = ["second", "first"].map((side) => element("option", { value: side }));
  const direction = element("select", { "data-say-aria-label": "samples.direction", oninput: () => list.filter() }, choices);
  const list = searchedList({
    columns: [
      { title: () => say("decision"), style: "actions", width: 116, value: verdictOf, cell: (sample) => [button(sample, "known", "accept"), button(sample, "rejected", "reject")] },
      term("word", source),
      term("replacement", target),
      { title: () => say("uses"), style: "number", width: 64, value: (sample) => sample.count },
      { title: () => say("confidence"), style: "number", minor: true, width: 108, value: (sample) => sample.confidence, cell: (sample) => confidenceCell(sample.confidence) },
      { title: () => say("column.example"), minor: true, least: 600, value: ({ before, word, after }) => before + word + after, cell: sentence, lang: (sample) => languageOf(source(sample)) },
    ],
    rows: () => data.samples.filter((sample) => target(sample) === direction.value),
    textOf: (sample) => `${sample.word} ${sample.replacement} ${sample.other_script}`,
    rowStyle: verdictOf,
    tools: [direction],
    help: "samples.help",
  });
  inEveryLanguage(() => {
    for (const choice of choices) choice.textContent = `${sideLabel(OTHER_SIDE[choice.value])} → ${sideLabel(choice.value)}`;
  });
  const { grid } = list;
  decisions.watch((undone) => (grid.rows.includes(undone) ? grid.select(grid.rows.indexOf(undone)) : grid.draw()));
  const press = (key) => {
    if (!(key in VERDICT_KEYS && grid.current)) return decisions.press(key);
    decide(grid.current, VERDICT_KEYS[key]);
    if (key !== "c") grid.select(grid.index + 1);
    return true;
  };
  return { ...list, press };
}
