// What the reader accepted ("known") and rejected, kept in the browser and saved as pair lists.

const pairKey = (first, second) => `${first}\t${second}`;
const VERDICT_KEYS = { a: "known", r: "rejected", c: "open" };
const PAIRS = new Map(data.pairs.map((pair) => [pairKey(pair.first, pair.second), pair]));

// The pairs that a pair's runners-up would make.
const rivalsOf = (pair) => [...pair.first_rivals.map(([word]) => [pair.first, word]), ...pair.second_rivals.map(([word]) => [word, pair.second])];

class Decisions {
  constructor() {
    // The run's own lists are the starting point, so that the saved files can replace them.
    this.given = new Map(data.pairs.filter((pair) => pair.known).map(({ first, second }) => [pairKey(first, second), "known"]));
    for (const [verdict, pairs] of Object.entries(data.verdicts)) {
      for (const [first, second] of pairs) this.given.set(pairKey(first, second), verdict);
    }
    this.history = [];
    this.watchers = [];
    // Decisions on other regions' pairs do not carry over. Those on cn and tw keep their released key.
    const regions = ` ${REGIONS.first} ${REGIONS.second}`.replace(" cn tw", "");
    this.placeOf = (what) => `ciqiao ${what}${regions} ${location.pathname}`;
    this.load();
    // The same report may be open in another tab.
    addEventListener("storage", () => {
      this.load();
      this.tell();
    });
  }

  load() {
    this.made = new Map(recalled(this.placeOf("decisions")) ?? this.made);
    // For each runner-up that was picked, the pair in whose place it stands.
    this.pickers = new Map(recalled(this.placeOf("picks")) ?? this.pickers);
  }

  watch(watcher) {
    this.watchers.push(watcher);
  }

  tell(undone) {
    for (const watcher of this.watchers) watcher(undone);
  }

  // "known", "rejected" or "open".
  of(first, second) {
    const key = pairKey(first, second);
    return this.made.get(key) ?? this.given.get(key) ?? "open";
  }

  // The runners-up that stand in a pair's place. Saved lists do not say whose a pick was, but it rejected its pair.
  picksOf(pair) {
    const own = pairKey(pair.first, pair.second);
    const isUnclaimed = (key) => !this.pickers.has(key) && !PAIRS.has(key) && this.of(pair.first, pair.second) === "rejected";
    const picked = [...this.pickers].filter(([, picker]) => picker === own).map(([key]) => key);
    const unclaimed = rivalsOf(pair).map((rival) => pairKey(...rival)).filter(isUnclaimed);
    return [...picked, ...unclaimed].map((key) => key.split("\t")).filter((rival) => this.of(...rival) === "known");
  }

  // Decide on a pair, perhaps with a runner-up to take its place. Whatever was chosen there before is withdrawn.
  settle(pair, verdict, pick) {
    const withdrawn = this.picksOf(pair).map((rival) => [...rival, "open"]);
    const picked = pick ? [[...pick, "known", pairKey(pair.first, pair.second)]] : [];
    this.set(pair, [...withdrawn, ...picked, [pair.first, pair.second, verdict]]);
  }

  // Make one step's changes, each [first, second, verdict] and perhaps its picker, while looking at `row`.
  set(row, changes) {
    const before = changes.map(([first, second]) => [first, second, this.of(first, second), this.pickers.get(pairKey(first, second))]);
    this.history.push([row, before]);
    this.apply(changes);
  }

  // Take back the last step. Watchers are told the row that it was made at.
  undo() {
    const [row, changes] = this.history.pop() ?? [undefined, []];
    this.apply(changes, row);
  }

  apply(changes, undone) {
    for (const [first, second, verdict, picker] of changes) {
      const key = pairKey(first, second);
      this.made.set(key, verdict);
      if (picker) this.pickers.set(key, picker);
      else this.pickers.delete(key);
    }
    const isKept = remember(this.placeOf("decisions"), [...this.made]) && remember(this.placeOf("picks"), [...this.pickers]);
    // Leaving the page would then lose the work.
    if (!isKept) window.onbeforeunload = (event) => event.preventDefault();
    this.tell(undone);
  }

  list(verdict) {
    const all = new Map([...this.given, ...this.made]);
    const pairs = [...all.keys()].filter((key) => all.get(key) === verdict).map((key) => key.split("\t"));
    // A term takes its first known partner, so a runner-up that borrows a term gives way to that term's own pair.
    const borrows = (pair) => {
      const at = this.pickers.get(pairKey(...pair))?.split("\t").findIndex((term, side) => term !== pair[side]);
      return at >= 0 && pairs.some((other) => other !== pair && other[at] === pair[at]);
    };
    return [...pairs.filter((pair) => !borrows(pair)), ...pairs.filter(borrows)];
  }

  // The keys that work wherever decisions are made.
  press(key) {
    const action = { u: () => this.undo(), s: () => ["known", "rejected"].forEach((verdict) => this.save(verdict)) }[key];
    action?.();
    return Boolean(action);
  }

  save(verdict) {
    const rows = [[REGIONS.first, REGIONS.second], ...this.list(verdict)].map((row) => `${row.map(spreadsheetCell).join("\t")}\n`);
    // Without a byte-order mark, Excel reads UTF-8 as the local code page.
    const href = URL.createObjectURL(new Blob(["\ufeff", ...rows], { type: "text/tab-separated-values" }));
    element("a", { href, download: `${verdict}.tsv` }).click();
  }
}

function spreadsheetCell(text) {
  const inert = /^'*[-=+@]/.test(text) ? `'${text}` : text;
  return inert.includes('"') ? `"${inert.replaceAll('"', '""')}"` : inert;
}
