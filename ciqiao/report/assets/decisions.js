// What the reader accepted ("known") and rejected, kept in the browser and saved as pair lists.

const pairKey = (first, second) => `${first}\t${second}`;

class Decisions {
  constructor() {
    // The run's own lists are the starting point, so that the saved files can replace them.
    this.given = new Map(data.pairs.filter((pair) => pair.known).map(({ first, second }) => [pairKey(first, second), "known"]));
    for (const [verdict, pairs] of Object.entries(data.verdicts)) {
      for (const [first, second] of pairs) this.given.set(pairKey(first, second), verdict);
    }
    this.history = [];
    // Decisions on other regions' pairs do not carry over. Those on cn and tw keep their released key.
    const regions = ` ${REGIONS.first} ${REGIONS.second}`.replace(" cn tw", "");
    this.place = `ciqiao decisions${regions} ${location.pathname}`;
    this.load();
  }

  load() {
    try {
      this.made = new Map(JSON.parse(localStorage.getItem(this.place)));
    } catch {
      this.made ??= new Map();
    }
  }

  // "known", "rejected" or "open".
  of(first, second) {
    const key = pairKey(first, second);
    return this.made.get(key) ?? this.given.get(key) ?? "open";
  }

  // Make one step's changes, each [first, second, verdict], while looking at `pair`.
  set(pair, changes) {
    this.history.push([pair, changes.map(([first, second]) => [first, second, this.of(first, second)])]);
    this.apply(changes);
  }

  // Take back the last step, and return the pair that it was made at.
  undo() {
    const [pair, changes] = this.history.pop() ?? [undefined, []];
    this.apply(changes);
    return pair;
  }

  apply(changes) {
    for (const [first, second, verdict] of changes) this.made.set(pairKey(first, second), verdict);
    try {
      localStorage.setItem(this.place, JSON.stringify([...this.made]));
    } catch {
      // The browser keeps nothing for this page, so leaving it would lose the work.
      window.onbeforeunload = (event) => event.preventDefault();
    }
  }

  list(verdict) {
    const all = new Map([...this.given, ...this.made]);
    return [...all.keys()].filter((key) => all.get(key) === verdict).map((key) => key.split("\t"));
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
