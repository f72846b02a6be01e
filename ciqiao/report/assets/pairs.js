// The tab in which pairs are filtered and reviewed.

const MARKS = { known: "✓", rejected: "✕", open: "" };

class Review {
  constructor() {
    this.decisions = new Decisions();
    this.panel = byId("pairs");
    this.search = byId("search");
    const hasConfidence = data.pairs.some((pair) => pair.confidence !== null);
    this.grid = new Grid(byId("pair-grid"), this.columns(hasConfidence), {
      onSelect: (pair) => this.drawEvidence(pair),
      rowStyle: (pair) => this.verdict(pair),
    });
    for (const pair of data.pairs) pair.text = searchable(`${pair.first} ${pair.second} ${pair.other_script}`);
    const kinds = [...new Set(data.pairs.map((pair) => pair.kind).sort())].map((kind) => new Option("", kind));
    byId("kind").append(...kinds);
    const views = Object.keys(VIEWS).filter((view) => hasConfidence || view !== "doubtful");
    this.viewButtons = views.map((view) => element("button", { value: view, "data-say": `view.${view}`, onclick: () => this.open(view) }));
    byId("views").append(...this.viewButtons);
    for (const id of ["search", "kind", "status", "least"]) byId(id).oninput = () => this.filter();
    for (const verdict of ["known", "rejected"]) byId(`save-${verdict}`).onclick = () => this.decisions.save(verdict);
    // A filter set with the mouse gives the arrow keys back to the table.
    for (const id of ["kind", "status", "least"]) byId(id).onchange = ({ target }) => target.matches(":hover") && this.grid.box.focus();
    byId("least-label").hidden = !hasConfidence;
    // The same report may be open in another tab.
    addEventListener("storage", () => {
      this.decisions.load();
      this.grid.select(this.grid.index);
    });
    this.open("common");
    inEveryLanguage(() => {
      for (const kind of kinds) kind.text = valueLabel(kind.value);
      this.drawToolbar();
      this.drawEvidence(this.grid.current);
    });
  }

  columns(hasConfidence) {
    const term = (side) => ({ title: () => sideLabel(side), style: "term", value: (pair) => pair[side], lang: () => languageOf(side) });
    const count = (side) => {
      const value = (pair) => pair[`${side}_count`];
      const help = () => say("uses.help", { region: sideLabel(side) });
      return { title: () => `${REGIONS[side]} ${say("uses").toLowerCase()}`, help, style: "number", width: 80, value, cell: (pair) => counted(value(pair)) };
    };
    const measure = hasConfidence ? "confidence" : "score";
    const measured = (pair) => (hasConfidence && pair.confidence !== null ? confidenceCell(pair.confidence) : pair[measure]?.toFixed(2));
    return [
      { title: () => "✓", help: () => say("decision"), style: "decision", width: 36, value: (pair) => this.verdict(pair), cell: (pair) => MARKS[this.verdict(pair)] },
      term("first"),
      term("second"),
      { title: () => say(measure), style: "number", width: 108, value: (pair) => pair[measure], cell: measured },
      count("first"),
      count("second"),
      { title: () => say("kind"), style: "kind", width: 112, value: (pair) => valueLabel(pair.kind) },
    ];
  }

  open(view) {
    this.view = view;
    this.listed = VIEWS[view]((pair) => this.verdict(pair) === "open");
    this.grid.unsort();
    this.filter();
    this.grid.select(0);
  }

  verdict(pair) {
    return this.decisions.of(pair.first, pair.second);
  }

  filter() {
    const words = searchable(this.search.value).split(/\s+/);
    const [kind, status, least] = [byId("kind").value, byId("status").value, Number(byId("least").value)];
    const shown = this.listed.filter(
      (pair) =>
        words.every((word) => pair.text.includes(word)) &&
        (!kind || pair.kind === kind) &&
        (!status || this.verdict(pair) === status) &&
        (pair.confidence ?? 1) >= least,
    );
    this.grid.show(shown);
    this.drawToolbar();
  }

  drawToolbar() {
    for (const button of this.viewButtons) button.setAttribute("aria-pressed", button.value === this.view);
    byId("view-help").textContent = say(`view.${this.view}.help`);
    byId("least-shown").value = Number(byId("least").value).toFixed(2);
    byId("shown").textContent = say("shown.pairs", { shown: counted(this.grid.rows.length), all: counted(data.pairs.length) });
  }

  drawEvidence(pair) {
    byId("evidence").replaceChildren(...evidenceFor(pair, this));
    const decided = data.pairs.filter((each) => this.verdict(each) !== "open").length;
    byId("progress").textContent = say("decided", { count: counted(decided) });
    for (const verdict of ["known", "rejected"]) {
      byId(`save-${verdict}`).textContent = say("save", { file: `${verdict}.tsv`, count: counted(this.decisions.list(verdict).length) });
    }
  }

  // A decided pair stays in view until the filters next change, so that a slip can be seen.
  decide(verdict) {
    const pair = this.grid.current;
    if (!pair) return;
    this.decisions.set(pair, [[pair.first, pair.second, verdict]]);
    this.grid.select(this.grid.index + (verdict !== "open"));
  }

  // Accept a runner-up in place of the current pair, or withdraw it again.
  prefer(first, second) {
    const pair = this.grid.current;
    const changes =
      this.decisions.of(first, second) === "known"
        ? [[first, second, "open"]]
        : [[first, second, "known"], [pair.first, pair.second, "rejected"]];
    this.decisions.set(pair, changes);
    this.grid.select(this.grid.index);
  }

  undo() {
    const index = this.grid.rows.indexOf(this.decisions.undo());
    this.grid.select(index < 0 ? this.grid.index : index);
  }

  // Act on a key if it is one of the review's.
  press(key) {
    const rival = this.grid.current?.first_rivals[key - 1];
    const action = {
      a: () => this.decide("known"),
      r: () => this.decide("rejected"),
      c: () => this.decide("open"),
      u: () => this.undo(),
      s: () => ["known", "rejected"].forEach((verdict) => this.decisions.save(verdict)),
    }[key] ?? (rival && (() => this.prefer(this.grid.current.first, rival[0])));
    action?.();
    return Boolean(action);
  }
}
