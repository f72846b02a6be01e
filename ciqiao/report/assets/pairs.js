// The tab in which pairs are filtered and reviewed.

const MARKS = { known: "✓", rejected: "✕", open: "" };
// What may be new about a pair: the last refresh added it, or the built-in model lacks it.
const NOVELTIES = ["added", "unknown"];

class Review {
  constructor(decisions) {
    this.decisions = decisions;
    this.passed = new Set(recalled(decisions.placeOf("passed")));
    this.panel = byId("pairs");
    this.search = byId("search");
    const hasConfidence = data.pairs.some((pair) => pair.confidence !== null);
    this.grid = new Grid(byId("pair-grid"), this.columns(hasConfidence), {
      onSelect: (pair) => {
        this.notePassed();
        this.drawEvidence(pair);
      },
      rowStyle: (pair) => this.verdict(pair),
    });
    for (const pair of data.pairs) pair.text = searchable(`${pair.first} ${pair.second} ${pair.other_script}`);
    const kinds = [...new Set(data.pairs.map((pair) => pair.kind).sort())].map((kind) => new Option("", kind));
    byId("kind").append(...kinds);
    const views = Object.keys(VIEWS).filter((view) => hasConfidence || view !== "doubtful");
    this.viewButtons = views.map((view) => element("button", { value: view, "data-say": `view.${view}`, onclick: () => this.open(view) }));
    byId("views").append(...this.viewButtons);
    for (const id of ["search", "kind", "status", "novelty", "least"]) byId(id).oninput = () => this.filter();
    const novelties = NOVELTIES.filter((name) => data.pairs.some((pair) => pair[name]));
    byId("novelty").append(...novelties.map((name) => element("option", { value: name, "data-say": `novelty.${name}` })));
    byId("novelty").hidden = !novelties.length;
    // A filter set with the mouse gives the arrow keys back to the table.
    for (const id of ["kind", "status", "novelty", "least"]) byId(id).onchange = ({ target }) => target.matches(":hover") && this.grid.box.focus();
    byId("least-label").hidden = !hasConfidence;
    decisions.watch((undone) => {
      const index = this.grid.rows.indexOf(undone);
      this.grid.select(index < 0 ? this.grid.index : index);
    });
    this.open("common");
    inEveryLanguage(() => {
      for (const kind of kinds) kind.text = valueLabel(kind.value);
      this.drawToolbar();
      this.drawEvidence(this.grid.current);
    });
  }

  columns(hasConfidence) {
    const term = (side) => ({ title: () => sideLabel(side), style: "term", value: (pair) => pair[side], cell: (pair) => this.termCell(pair, side), lang: () => languageOf(side) });
    const count = (side) => {
      const value = (pair) => pair[`${side}_count`];
      const help = () => say("uses.help", { region: sideLabel(side) });
      return { title: () => `${REGIONS[side]} ${say("uses").toLowerCase()}`, help, style: "number", minor: true, width: 76, value, cell: (pair) => counted(value(pair)) };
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
      { title: () => say("kind"), style: "kind", minor: true, width: 112, value: (pair) => valueLabel(pair.kind) },
    ];
  }

  // A term, the runners-up that were picked in its place, and a dot for each way in which the pair is new.
  termCell(pair, side) {
    const picks = this.decisions.picksOf(pair).map((pick) => pick[side === "first" ? 0 : 1]);
    const dots = side === "second" ? NOVELTIES.filter((name) => pair[name]) : [];
    return [
      element("span", { class: "own" }, pair[side]),
      ...picks.filter((word) => word !== pair[side]).map((word) => element("span", { class: "picked" }, word)),
      ...dots.map((name) => element("span", { class: `dot ${name}`, role: "img", title: say(`novelty.${name}`) })),
    ];
  }

  open(view) {
    this.view = view;
    this.listed = VIEWS[view]((pair) => this.verdict(pair) === "open", (pair) => this.passed.has(pairKey(pair.first, pair.second)));
    this.grid.unsort();
    this.grid.show([]);
    this.filter();
  }

  // Pairs that the reader has moved past in the queue go to its end when it is next opened.
  notePassed() {
    const { rows, index, order } = this.grid;
    if (this.view !== "doubtful" || order || this.isSearching || !index) return;
    for (const pair of rows.slice(0, index)) if (this.verdict(pair) === "open") this.passed.add(pairKey(pair.first, pair.second));
    remember(this.decisions.placeOf("passed"), [...this.passed]);
  }

  get isSearching() {
    return Boolean(this.search.value.trim());
  }

  verdict(pair) {
    return this.decisions.of(pair.first, pair.second);
  }

  filter() {
    const words = searchable(this.search.value).split(/\s+/);
    const [kind, status, least] = [byId("kind").value, byId("status").value, Number(byId("least").value)];
    const novelty = byId("novelty").value;
    // A search looks beyond the queue.
    this.searched = this.view === "doubtful" && this.isSearching ? VIEWS.common() : this.listed;
    const shown = this.searched.filter(
      (pair) =>
        words.every((word) => pair.text.includes(word)) &&
        (!kind || pair.kind === kind) &&
        (!novelty || pair[novelty]) &&
        (!status || this.verdict(pair) === status) &&
        (pair.confidence ?? 1) >= least,
    );
    this.grid.show(shown);
    this.drawToolbar();
  }

  drawToolbar() {
    for (const button of this.viewButtons) button.setAttribute("aria-pressed", button.value === this.view);
    byId("view-help").textContent = say(this.searched === this.listed ? `view.${this.view}.help` : "view.searching");
    byId("least-shown").value = Number(byId("least").value).toFixed(2);
    const isQueue = this.view === "doubtful" && !this.isSearching;
    byId("shown").textContent = say(isQueue ? "shown.queue" : "shown.pairs", { shown: counted(this.grid.rows.length), all: counted(this.searched.length) });
  }

  drawEvidence(pair) {
    byId("evidence").replaceChildren(...evidenceFor(pair, this));
  }

  // A decided pair stays in view until the filters next change, so that a slip can be seen.
  decide(verdict) {
    if (!this.grid.current) return;
    this.decisions.settle(this.grid.current, verdict);
    if (verdict !== "open") this.grid.select(this.grid.index + 1);
  }

  // Accept a runner-up in place of the current pair, or withdraw it again.
  prefer(first, second) {
    const pair = this.grid.current;
    const isPicked = this.decisions.picksOf(pair).some((pick) => pairKey(...pick) === pairKey(first, second));
    if (isPicked) this.decisions.settle(pair, "open");
    else this.decisions.settle(pair, "rejected", [first, second]);
  }

  // Act on a key if it is one of the review's.
  press(key) {
    const rival = this.grid.current?.first_rivals[key - 1];
    if (key in VERDICT_KEYS) this.decide(VERDICT_KEYS[key]);
    else if (rival) this.prefer(this.grid.current.first, rival[0]);
    else return this.decisions.press(key);
    return true;
  }
}
