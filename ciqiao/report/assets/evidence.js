// The panel beside the table: why one pair was chosen.

const POSITIONS = ["left", "right", "near"];

// `review` offers decide(verdict), prefer(first, second) and the decisions so far.
function evidenceFor(pair, review) {
  if (!pair) return [element("p", { class: "empty" }, say("evidence.none"))];
  const facts = [
    valueLabel(pair.kind),
    pair.confidence !== null && say("fact.confidence", { value: pair.confidence.toFixed(2) }),
    pair.score !== null && say("fact.score", { value: pair.score.toFixed(2) }),
    pair.known && say("fact.known"),
  ];
  const novelties = NOVELTIES.filter((name) => pair[name]).map((name) => element("span", { class: "novelty" }, element("span", { class: `dot ${name}` }), say(`novelty.${name}`)));
  const has = (what) => pair[`first_${what}`].length + pair[`second_${what}`].length > 0;
  const rivals = bothSides((side) => [
    element("h4", {}, pieces("rivals.of", { word: chinese(side, pair[side]) })),
    listOr(say("none"), pair[`${side}_rivals`].map((rival, index) => runnerUp(pair, side, rival, index, review))),
  ]);
  const examples = bothSides((side) => [
    element("h4", {}, say("examples.seen", { region: sideLabel(side), count: counted(pair[`${side}_count`]) })),
    listOr(say("examples.none"), pair[`${side}_examples`].map((example) => sentence(side, example))),
  ]);
  // A pair from translations may have no other evidence, and needs no apology for that.
  const sections = [
    ["rivals", has("rivals"), rivals],
    ...(pair.aligned ? [["translations", true, translations(pair)]] : []),
    ["examples", has("examples"), examples],
    ["contexts", pair.contexts.length > 0, sharedContexts(pair.contexts)],
  ];
  return [
    headline(pair, review),
    element("p", { class: "muted" }, facts.filter(Boolean).join(" · "), novelties),
    element("p", { class: "muted senses" }, say("senses")),
    ...sections.filter(([, has]) => has || !pair.aligned).flatMap(([title, , content]) => [element("h3", {}, say(title)), content]),
  ];
}

// Strings in which translators put the one term for the other.
function translations(pair) {
  const [count, firstCount, secondCount, strings] = pair.aligned;
  const counts = { count: counted(count), firstCount: counted(firstCount), secondCount: counted(secondCount) };
  const line = (side, text) => {
    const parts = text.split(pair[side]).flatMap((part, at) => (at ? [element("mark", {}, pair[side]), part] : [part]));
    return element("div", {}, chinese(side, ...parts));
  };
  return element(
    "div",
    { class: "translations" },
    element("p", { class: "muted" }, say("translations.counts", { ...counts, first: pair.first, second: pair.second })),
    strings.map(([first, second]) => element("div", { class: "example second" }, line("first", first), line("second", second))),
  );
}

function headline(pair, review) {
  const verdict = review.decisions.of(pair.first, pair.second);
  const button = (own, phrase) => {
    const onclick = singleClick(() => review.decide(verdict === own ? "open" : own));
    return element("button", { class: own, "aria-pressed": verdict === own, title: say(`${phrase}.help`), onclick }, say(phrase));
  };
  const arrow = element("span", { class: "muted" }, "⇄");
  return element(
    "div",
    { class: "headline" },
    element("h2", {}, chinese("first", pair.first), arrow, chinese("second", pair.second)),
    button("known", "accept"),
    button("rejected", "reject"),
  );
}

function bothSides(content) {
  const sides = Object.keys(REGIONS).map((side) => element("div", { class: side }, content(side)));
  return element("div", { class: "sides" }, sides);
}

function listOr(apology, items) {
  return items.length ? element("ul", {}, items) : element("span", { class: "muted" }, apology);
}

function sentence(side, [before, term, after, source, line]) {
  const [name, path] = data.sources[source];
  return element(
    "li",
    { class: "example" },
    chinese(side, before, element("mark", {}, term), after),
    element("cite", { title: `${path}:${line}` }, `${name}:${line}`),
  );
}

function sharedContexts(contexts) {
  const seen = (side, word, count) => say("contexts.count", { word, count, region: sideLabel(side) });
  const chip = ([, first, second, firstCount, secondCount]) =>
    element(
      "span",
      { class: "chip", title: `${seen("first", first, firstCount)}\n${seen("second", second, secondCount)}` },
      pageLanguage === "zh-Hant" ? chinese("second", second ?? first) : chinese("first", first ?? second),
      element("small", { class: "first" }, counted(firstCount)),
      element("small", { class: "second" }, counted(secondCount)),
    );
  const groups = POSITIONS.map((position) => {
    const chips = contexts.filter((context) => context[0] === position).map(chip);
    return chips.length ? [element("dt", {}, say(`contexts.${position}`)), element("dd", {}, chips)] : [];
  });
  return contexts.length ? element("dl", { class: "contexts" }, groups) : listOr(say("none"), []);
}

function runnerUp(pair, side, [word, score, takenBy], index, review) {
  const [first, second] = side === "first" ? [pair.first, word] : [word, pair.second];
  const attributes = {
    class: "rival",
    title: say("rivals.prefer", { first, second }),
    "aria-pressed": review.decisions.of(first, second) === "known",
    onclick: singleClick(() => review.prefer(first, second)),
  };
  const button = element(
    "button",
    attributes,
    side === "first" && element("kbd", {}, index + 1),
    chinese(OTHER_SIDE[side], word),
    takenBy && element("small", {}, pieces("rivals.taken", { word: chinese(side, takenBy) })),
    element("small", {}, score > 0 && score < 0.005 ? "< 0.01" : score?.toFixed(2)),
  );
  return element("li", {}, button);
}
