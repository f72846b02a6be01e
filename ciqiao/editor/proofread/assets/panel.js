// The panel beside the text: why a place was changed, what else could stand there, and the word's other places.

const MOST_ALTERNATIVES = 5;
const MOST_PLACES = 40;
const REACH = 9;

const inTarget = (text, style) => element("span", { lang: sheet.language, class: style }, text);

// What the number keys pick. The word as written is among them if the target spells it otherwise.
function alternativesAt(place) {
  const elsewhere = sheet.marks.filter((mark) => mark.word === place.word).flatMap((mark) => [mark.text, mark.proposal]);
  const all = new Set([...(place.alternatives ?? []), ...elsewhere]);
  for (const offered of [undefined, place.proposal, place.spelt, place.word]) all.delete(offered);
  return [...[...all].slice(0, MOST_ALTERNATIVES - 1), ...(place.word === place.spelt ? [] : [place.word])];
}

function reasonFor(place) {
  if (!place.proposal) return [say(sheet.entryFor(place) ? `reason.${sheet.entryFor(place).verdict}` : "reason.none")];
  if (place.kind === "glossary") return [say("reason.known")];
  // A reviewed pair has a weight in place of counts.
  const counts = { word: place.word, proposal: place.proposal, chosen: counted(Math.round(place.chosen)), kept: counted(Math.round(place.kept ?? 0)) };
  return [
    place.kind && place.kind !== "word" && say(`reason.${place.kind}`),
    place.chosen >= 1 && place.layer !== "built-in review" && say("reason.counts", counts),
    place.layer && say("reason.layer", { layer: sayOr(`layer.${place.layer}`, place.layer) }),
  ].filter(Boolean);
}

// A place with a little of the text on either side, as the result has it.
function inContext([paragraph, start, end]) {
  const place = sheet.placeAt(paragraph, start, end);
  const spelt = Array.from(paragraph.spelt);
  const written = (from, to) => {
    const parts = spelt.slice(from, to);
    for (const mark of paragraph.marks.toReversed()) {
      if (mark.start >= from && mark.end <= to) parts.splice(mark.start - from, mark.end - mark.start, shownAt(mark));
    }
    return parts.join("");
  };
  const word = element("mark", { class: place.state ?? "plain" }, written(place.start, place.end));
  const around = sheet.placeAt(paragraph, Math.max(place.start - REACH, 0), place.end + REACH);
  return [place, [written(around.start, place.start), word, written(place.end, around.end)]];
}

// `reader` offers decide(text, scope), protect(), clear() and go(place).
function panelFor(place, reader) {
  if (!place) return overview();
  const places = sheet.occurrences(place.word);
  const buttons = (label, textOf) =>
    ["here", "everywhere"].map((scope) => {
      const onclick = singleClick(() => reader.decide(textOf(), scope));
      return element("button", { class: scope, "aria-label": `${label}: ${say(scope)}`, title: say(`${scope}.help`), onclick }, say(scope));
    });
  const option = (key, text, note) => {
    const isStanding = text === shownAt(place) && Boolean(place.state);
    const label = [note, text].filter(Boolean).join(" ");
    return element("li", { "aria-current": isStanding }, element("kbd", {}, key), element("span", { class: "option" }, inTarget(text), element("small", {}, note)), buttons(label, () => text));
  };
  const onkeydown = (event) => {
    if (isComposing(event)) return;
    if (event.key === "Enter") reader.decide(own.value.trim(), event.shiftKey ? "everywhere" : "here");
    if (event.key === "Escape") byId("text").focus();
  };
  const own = element("input", { id: "own", type: "text", lang: sheet.language, autocomplete: "off", maxlength: 200, placeholder: say("own"), "aria-label": say("own"), onkeydown });
  const evidence = place.evidence?.split(place.proposal).flatMap((part, at) => (at ? [element("mark", { class: "sure" }, place.proposal), part] : [part]));
  const reasons = reasonFor(place);
  const result = place.text ?? place.proposal;
  const facts = [place.state && say(`state.${place.state}`), place.kind === "word" && say("fact.confidence", { value: place.confidence.toFixed(2) })];
  return [
    element("h2", {}, element("span", { class: "first", lang: "zh" }, place.word), result && [element("span", { class: "muted" }, "→"), inTarget(result, "second")]),
    element("p", { class: "muted" }, facts.filter(Boolean).join(" · ")),
    element(
      "ul",
      { class: "options" },
      place.proposal && option("A", place.proposal, say("option.accept")),
      option("R", place.spelt, say("option.keep")),
      alternativesAt(place).map((text, at) => option(at + 1, text, text === place.word ? say("option.written") : "")),
      element("li", {}, element("kbd", {}, "E"), own, buttons(say("own"), () => own.value.trim())),
    ),
    element(
      "div",
      { class: "buttons" },
      element("button", { title: say("protect.help"), onclick: singleClick(() => reader.protect()) }, say("protect")),
      (isDecided(place) || sheet.entryFor(place)) && element("button", { title: say("withdraw.help"), onclick: singleClick(() => reader.clear()) }, say("withdraw")),
      element("button", { class: "step", "aria-label": say("previous"), title: say("previous"), onclick: () => reader.move(-1) }, "↑"),
      element("button", { "aria-label": say("next"), title: say("next"), onclick: () => reader.move(1) }, "↓"),
    ),
    reasons.length > 0 && element("h3", {}, say("reason")),
    reasons.map((reason) => element("p", {}, reason)),
    evidence && element("p", { class: "quoted", lang: sheet.language }, evidence),
    element("h3", {}, say("places", { count: counted(places.length) })),
    placeList(place, places, reader),
  ];
}

// Of many places, those around the selected one.
function placeList(selected, places, reader) {
  const at = places.findIndex(([paragraph, start]) => comparePlaces({ paragraph, start }, selected) >= 0);
  const first = Math.max(0, Math.min(at - 3, places.length - MOST_PLACES));
  const items = places.slice(first, first + MOST_PLACES).map(inContext).map(([place, content]) => {
    const attributes = { lang: sheet.language, "aria-current": isSamePlace(place, selected), onclick: () => reader.go(place) };
    return element("li", {}, element("button", attributes, element("small", {}, place.paragraph.label), element("span", {}, content)));
  });
  return element("ul", { class: "places" }, items);
}

function overview() {
  const legend = ["sure", "doubtful", "listed", "accepted"].map((state) => {
    const count = sheet.marks.filter((mark) => (state === "accepted" ? isDecided(mark) : mark.state === state)).length;
    return [element("dt", {}, element("mark", { class: state }, say(`legend.${state}`))), element("dd", {}, counted(count))];
  });
  return [element("dl", { class: "facts legend" }, legend), element("p", {}, say(`guide.${sheet.task.mode}`)), element("p", {}, say("guide.other"))];
}
