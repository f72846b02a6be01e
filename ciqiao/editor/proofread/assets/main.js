// The tab in which the text is read and decided on, and the page's start.

class Reader {
  constructor() {
    this.panel = byId("reading");
    this.view = new TextView(byId("text"), () => this.drawPanel());
    sheet.watchers.push((answer) => {
      this.view.update(answer);
      this.drawToolbar();
    });
    offerTasks(byId("task"));
    byId("task").onchange = ({ target }) => sheet.ask({ task: taskOf(target) }).then(() => this.drawToolbar());
    byId("sources").onchange = ({ target }) => byId("text").classList.toggle("sources", target.checked);
    // What was set with the mouse gives the arrow keys back to the text.
    for (const id of ["task", "sources", "language"]) byId(id).addEventListener("change", ({ target }) => target.matches(":hover") && this.onShow());
    byId("download").onclick = singleClick(() => sheet.download());
    for (const button of byId("stops").children) button.onclick = () => this.stopAt(button.value);
    byId("find").onkeydown = (event) => {
      const word = event.target.value.trim();
      if (isComposing(event) || !["Enter", "Escape"].includes(event.key)) return;
      if (event.key === "Escape" || (word && this.view.find(word))) byId("text").focus();
      else showTrouble("nothing");
    };
    inEveryLanguage(() => {
      this.drawToolbar();
      this.drawPanel();
    });
  }

  onShow() {
    byId("text").focus({ preventScroll: true });
  }

  drawToolbar() {
    const counts = { all: sheet.marks.length, doubtful: sheet.marks.filter((mark) => mark.state === "doubtful").length };
    for (const button of byId("stops").children) {
      button.textContent = say(`stops.${button.value}`, { count: counted(counts[button.value]) });
      button.setAttribute("aria-pressed", button.value === this.view.stops);
    }
    byId("task").value = taskName(sheet.task);
  }

  // An answer may come while the reader is typing for the next place. Drawing then would end the composition.
  drawPanel() {
    const { place } = this.view;
    const isSame = place && this.drawn && isSamePlace(place, this.drawn);
    if (isSame && byId("own") === document.activeElement) return;
    const [hadFocus, typed] = [byId("panel").contains(document.activeElement), isSame ? byId("own").value : ""];
    byId("panel").replaceChildren(...panelFor(place, this).flat().filter(Boolean));
    if (typed) byId("own").value = typed;
    if (!isSame) byId("panel").scrollTop = 0;
    if (hadFocus) this.onShow();
    this.drawn = place;
  }

  stopAt(stops) {
    this.view.stops = stops;
    byId("text").classList.toggle("doubts", stops === "doubtful");
    this.drawToolbar();
    if (stops === "doubtful" && this.view.place?.state !== "doubtful") this.move(1);
    this.onShow();
  }

  go(place) {
    this.view.go(place);
  }

  move(step) {
    this.view.move(step);
  }

  // The reader moves on at once, while the server catches up.
  decide(text, scope) {
    const { place } = this.view;
    if (!text) return byId("own").focus();
    sheet.choose(place, text, scope);
    this.moveOn(place, scope);
  }

  protect() {
    sheet.protect(this.view.place);
    this.moveOn(this.view.place, "everywhere");
  }

  moveOn(place, scope) {
    byId("own").value = "";
    this.onShow();
    if (place.proposal) this.view.move(1, (mark) => scope === "here" || mark.word !== place.word);
  }

  clear() {
    sheet.clear(this.view.place);
  }

  press(key, event) {
    const { place } = this.view;
    const scope = event.shiftKey ? "everywhere" : "here";
    const picked = place && alternativesAt(place)[event.code.match(/^(?:Digit|Numpad)(\d)$/)?.[1] - 1];
    const step = { arrowdown: 1, j: 1, arrowup: -1, k: -1 }[key];
    const anywhere = {
      d: () => this.stopAt(this.view.stops === "all" ? "doubtful" : "all"),
      u: () => sheet.ask({ undo: true }),
      s: () => sheet.download(),
      "/": () => byId("find").select(),
    };
    const atPlace = place && {
      a: () => place.proposal && this.decide(place.proposal, scope),
      r: () => this.decide(place.spelt, scope),
      e: () => byId("own").focus(),
      p: () => this.protect(),
      c: () => this.clear(),
      n: () => this.view.find(place.word),
      escape: () => this.view.go(undefined),
    };
    if (event.target === byId("find")) return false;
    if (step) this.move(step);
    else if (picked && key.length === 1) this.decide(picked, scope);
    else if (anywhere[key] ?? atPlace?.[key]) (anywhere[key] ?? atPlace[key])();
    else return false;
    return true;
  }
}

function showPlace(place) {
  showTab(reader);
  reader.go(place);
}

function showTabsFor(opened) {
  for (const tab of tabs) tab.button.hidden = !opened && tab !== start;
  document.querySelector(".workspace").textContent = opened?.file ?? "";
  history.replaceState(null, "", opened ? `#${opened.key}` : "/");
  showTab(opened ? reader : start);
}

async function openDocument(chosen) {
  if (!(await sheet.open(chosen))) return;
  showTabsFor(chosen);
  reader.go(reader.view.place);
}

function forget(removed) {
  if (removed !== sheet.document) return;
  sheet.document = undefined;
  showTabsFor(undefined);
}

const reader = addTab("text", 0, new Reader());
addTab("terms", 0, termsTab(showPlace));
addTab("names", 0, namesTab(showPlace));
addTab("decisions", 0, decisionsTab());
const start = addTab("documents", 0, documentsTab(openDocument, forget));
offerLanguages(byId("language"));
byId("trouble").lastChild.onclick = () => showTrouble();
const first = data.documents.find(({ key }) => `#${key}` === location.hash) ?? data.documents.find(({ copy }) => !copy);
showTabsFor(undefined);
if (first) openDocument(first);
