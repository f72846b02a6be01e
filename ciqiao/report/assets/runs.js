// Each job's inputs, outcome and settings.

// A name such as cn_terms or evaluation.s2t.acc, part by part.
function factLabel(name) {
  const part = (word) => {
    const [, region, isList] = word.match(/^([a-z]+?)(_terms)?$/) ?? [];
    if (region in data.labels) return say(isList ? "run.terms" : "run.text", { region: regionLabel(region) });
    return sayOr(`run.fact.${word}`, sayOr(`column.${word}`, word));
  };
  return name.split(".").map(part).join(" · ");
}

function factValue(value) {
  const [, ending, count] = value.match(/^(converged|stopped) .* (\d+) iterations?$/) ?? [];
  if (ending) return say(ending === "converged" ? "chart.settled" : "chart.capped", { count });
  return /^\d+$/.test(value) ? counted(Number(value)) : valueLabel(value);
}

function drawRuns() {
  const facts = (rows, label, shown) =>
    element("dl", { class: "facts" }, rows.map(([name, value]) => [element("dt", {}, label(name)), element("dd", {}, shown(value) || "–")]));
  // Settings keep the names by which they are set.
  const settings = (rows) => facts(rows, (name) => element("code", {}, name), String);
  const card = (title, ...content) => element("div", { class: "card" }, element("h3", {}, say(title)), content);
  const sections = data.runs.flatMap((run) => [
    element("h2", {}, element("code", {}, `ciqiao ${run.job}`)),
    element(
      "div",
      { class: "cards" },
      card("run.inputs", facts(run.inputs, factLabel, String)),
      card("run.outcome", facts(run.summary, factLabel, factValue)),
      card(
        "run.settings",
        run.changed.length > 0 && settings(run.changed),
        element("p", { class: "muted" }, say(run.changed.length ? "run.others" : "run.defaults")),
        element("details", {}, element("summary", {}, say("run.every")), settings(run.settings)),
      ),
    ),
  ]);
  byId("runs").replaceChildren(...sections);
}
