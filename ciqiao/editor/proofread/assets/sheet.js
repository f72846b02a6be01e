// The open document, as the server last told it. Every decision is the server's to keep.
// A place is a stretch of a paragraph, counted in code points: a mark, or whatever the reader selected.

const letters = (text, start, end) => Array.from(text).slice(start, end).join("");
const shownAt = (place) => place.text ?? place.spelt;
const isDecided = (place) => ["accepted", "kept", "own"].includes(place.state);
const isSamePlace = (a, b) => a.paragraph.key === b.paragraph.key && a.start === b.start && a.end === b.end;
const comparePlaces = (a, b) => a.paragraph.number - b.paragraph.number || a.start - b.start;

function showTrouble(message) {
  byId("trouble").hidden = !message;
  if (message) byId("trouble").firstChild.textContent = sayOr(message, message);
}

async function call(path, options = {}) {
  const response = await fetch(path, { ...options, headers: { "X-Ciqiao": "1" } }).catch(() => undefined);
  if (response?.ok) return response;
  const said = await response?.json().catch(() => ({ error: "error.server" }));
  throw new Error(said?.error ?? "error.away");
}

const sheet = {
  document: undefined,
  version: "",
  task: data.task,
  paragraphs: [],
  marks: [],
  choices: [],
  entries: [],
  lists: [],
  waiting: 0,
  last: Promise.resolve(),
  watchers: [],

  get language() {
    return data.languages[this.task.region];
  },

  // One thing at a time, in the order in which they were asked for. It gives undefined if it failed.
  inTurn(work) {
    const count = (step) => {
      this.waiting += step;
      document.body.setAttribute("aria-busy", this.waiting > 0);
      byId("saving").textContent = this.waiting ? say("working") : "";
    };
    count(1);
    showTrouble();
    this.last = this.last.then(work).catch((error) => showTrouble(error.message)).finally(() => count(-1));
    return this.last;
  },

  open(chosen) {
    return this.inTurn(() => this.send({ version: "" }, chosen));
  },

  ask(request) {
    const asked = this.document;
    return this.inTurn(() => this.send({ task: this.task, ...request }, asked));
  },

  async send(request, asked) {
    const body = JSON.stringify({ version: this.version, ...request });
    const answer = await (await call(`/documents/${asked.key}`, { method: "POST", body })).json();
    const { paragraphs, whole, undone, ...rest } = answer;
    const isOther = asked !== this.document;
    Object.assign(this, rest, { document: asked });
    if (whole) this.paragraphs = [];
    for (const paragraph of paragraphs) {
      const [source, spelt] = paragraph.marks.length ? [Array.from(paragraph.source), Array.from(paragraph.spelt)] : [];
      for (const mark of paragraph.marks) {
        Object.assign(mark, { paragraph, word: source.slice(mark.start, mark.end).join(""), spelt: spelt.slice(mark.start, mark.end).join("") });
      }
      this.paragraphs[paragraph.number] = paragraph;
    }
    this.marks = this.paragraphs.flatMap((paragraph) => paragraph.marks);
    for (const watcher of this.watchers) watcher({ ...answer, isOther });
    return true;
  },

  // The mark at exactly this stretch or else, grown to take in any mark that it cuts, a place with none.
  placeAt(paragraph, start, end) {
    const met = paragraph.marks.filter((mark) => mark.start < end && start < mark.end);
    [start, end] = [Math.min(start, ...met.map((mark) => mark.start)), Math.max(end, ...met.map((mark) => mark.end))];
    const exact = met.find((mark) => mark.start === start && mark.end === end);
    return exact ?? { paragraph, start, end, word: letters(paragraph.source, start, end), spelt: letters(paragraph.spelt, start, end) };
  },

  // Each [paragraph, start, end] at which a word stands, in the source's characters or the result's.
  occurrences(word) {
    const length = Array.from(word).length;
    const startsIn = (text) => {
      let at = -length;
      return text.split(word).slice(0, -1).map((before) => (at += length + Array.from(before).length));
    };
    return this.paragraphs.flatMap((paragraph) => {
      const { source, spelt, marks } = paragraph;
      const starts = new Set([source, spelt].filter((text) => text.includes(word)).flatMap(startsIn));
      const written = marks.filter((mark) => mark.text === word && !starts.has(mark.start));
      const stretches = [...[...starts].map((start) => [start, start + length]), ...written.map(({ start, end }) => [start, end])];
      return stretches.sort((a, b) => a[0] - b[0]).map((stretch) => [paragraph, ...stretch]);
    });
  },

  // The marks show the choice faintly at once, until the answer draws them anew.
  async choose(place, text, scope, protect) {
    const { paragraph, start, end, word } = place;
    const others = scope === "everywhere" ? this.marks.filter((mark) => mark.word === word && !isDecided(mark)) : [];
    const waiting = [place, ...others].filter((mark) => mark.node);
    for (const { node } of waiting) Object.assign(node, { textContent: text }).classList.add("waiting");
    await this.ask({ choose: { paragraph: paragraph.key, start, end, word, text }, scope, protect });
    for (const mark of waiting) Object.assign(mark.node, { textContent: shownAt(mark) }).classList.remove("waiting");
  },

  protect(place) {
    return this.choose(place, place.spelt, "everywhere", place.spelt);
  },

  // Take back what was decided at a place: for it alone or, failing that, for its word everywhere.
  clear(place) {
    const choice = this.choices.find(({ paragraph, start }) => paragraph === place.paragraph.key && start === place.start);
    const withdraw = choice ?? this.entryFor(place);
    return withdraw && this.ask({ withdraw });
  },

  entryFor({ word, spelt }) {
    return this.entries.find((entry) => entry.verdict !== "rejected" && [word, spelt].includes(entry.word));
  },

  download() {
    return this.inTurn(async () => {
      // The file or the lists may have been edited since, and the reader must see that first.
      const { version } = this;
      await this.send({ task: this.task }, this.document);
      if (this.version.split(".")[0] === version.split(".")[0] && this.version !== version) throw new Error("error.changed");
      const result = await call(`/documents/${this.document.key}/result?version=${this.version}`);
      const name = this.document.file.replace(/(\.[^.]*(\.(gz|xz|bz2))?)?$/i, (suffix) => `.${this.task.region}${suffix}`);
      element("a", { href: URL.createObjectURL(await result.blob()), download: name }).click();
    });
  },
};

// The page cannot be left before the server has all that was decided.
addEventListener("beforeunload", (event) => sheet.waiting && sheet.document && event.preventDefault());
