// The panel beside the table: why one pair was chosen.

const POSITIONS = { left: "before", right: "after", near: "nearby" };

// `review` offers decide(verdict), prefer(first, second) and the decisions so far.
function evidenceFor(pair, review) {
  if (!pair) return [element("p", { class: "empty" }, "No pair is selected.")];
  const facts = [
    pair.kind,
    pair.confidence !== null && `confidence ${pair.confidence.toFixed(2)}`,
    pair.score !== null && `score ${pair.score.toFixed(2)}`,
    pair.known && "given as known",
  ];
  return [
    headline(pair, review),
    element("p", { class: "muted" }, facts.filter(Boolean).join(" · ")),
    element("h3", {}, "In use"),
    bothSides((side) => [
      element("h4", {}, `${REGIONS[side].label} · seen ${counted(pair[`${side}_count`])}×`),
      listOr("No sentence was kept.", pair[`${side}_examples`].map((example) => sentence(side, example))),
    ]),
    element("h3", {}, "Shared contexts"),
    sharedContexts(pair.contexts),
    element("h3", {}, "Runners-up"),
    bothSides((side) => [
      element("h4", {}, "for ", chinese(side, pair[side])),
      listOr("None.", pair[`${side}_rivals`].map((rival, index) => runnerUp(pair, side, rival, index, review))),
    ]),
  ];
}

function headline(pair, review) {
  const verdict = review.decisions.of(pair.first, pair.second);
  const button = (own, label) => {
    const onclick = () => review.decide(verdict === own ? "open" : own);
    return element("button", { class: own, "aria-pressed": verdict === own, onclick }, label);
  };
  const arrow = element("span", { class: "muted" }, "⇄");
  return element(
    "div",
    { class: "headline" },
    element("h2", {}, chinese("first", pair.first), arrow, chinese("second", pair.second)),
    button("known", "✓ Accept"),
    button("rejected", "✕ Reject"),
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
  const chip = ([, first, second, firstCount, secondCount]) =>
    element(
      "span",
      { class: "chip", title: `${first}: ${firstCount}× in ${REGIONS.first.label} text; ${second}: ${secondCount}× in ${REGIONS.second.label} text` },
      chinese("first", first),
      element("small", { class: "first" }, counted(firstCount)),
      element("small", { class: "second" }, counted(secondCount)),
    );
  const groups = Object.entries(POSITIONS).map(([position, label]) => {
    const chips = contexts.filter((context) => context[0] === position).map(chip);
    return chips.length ? [element("dt", {}, label), element("dd", {}, chips)] : [];
  });
  return contexts.length ? element("dl", { class: "contexts" }, groups) : listOr("None.", []);
}

function runnerUp(pair, side, [word, score, takenBy], index, review) {
  const [first, second] = side === "first" ? [pair.first, word] : [word, pair.second];
  const attributes = {
    class: "rival",
    title: `Accept ${first} ⇄ ${second} instead`,
    "aria-pressed": review.decisions.of(first, second) === "known",
    onclick: () => review.prefer(first, second),
  };
  const button = element(
    "button",
    attributes,
    side === "first" && element("kbd", {}, index + 1),
    chinese(side === "first" ? "second" : "first", word),
    takenBy && element("small", {}, "paired with ", chinese(side, takenBy)),
    element("small", {}, score > 0 && score < 0.005 ? "< 0.01" : score?.toFixed(2)),
  );
  return element("li", {}, button);
}
