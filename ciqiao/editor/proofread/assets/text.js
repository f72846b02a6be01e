// The document with its marks, and the place in it that is selected.

// The browser lays out only the sections that are in view, so the document's length costs little.
const SECTION_LETTERS = 2500;

class TextView {
  constructor(box, onSelect) {
    Object.assign(this, { box, onSelect, nodes: [], stops: "all", place: undefined });
    // What each node stands for: a mark, or the start of a stretch that has none.
    this.meanings = new WeakMap();
    box.addEventListener("click", (event) => this.selectPointed(event));
    // A touch or the keyboard selects text with no click at its end.
    document.addEventListener("selectionchange", () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.selectMarked(), 350);
    });
  }

  update({ paragraphs, whole, undone, isOther }) {
    this.box.lang = sheet.language;
    if (whole) this.drawAll();
    else for (const paragraph of paragraphs) this.fillParagraph(this.nodes[paragraph.number], paragraph);
    const before = isOther ? recalled(this.bookmark) : this.place && { ...this.place, paragraph: this.place.paragraph.key };
    const { paragraph: key, start, end } = undone ?? before ?? {};
    const paragraph = sheet.paragraphs.find((each) => each.key === key);
    if (isOther) this.box.scrollTop = 0;
    this.select(paragraph && sheet.placeAt(paragraph, start, end), { scroll: Boolean(undone) || whole });
  }

  get bookmark() {
    return `ciqiao place ${sheet.document.key}`;
  }

  drawAll() {
    const sections = [];
    let size = Infinity;
    this.nodes = sheet.paragraphs.map((paragraph) => {
      if (size > SECTION_LETTERS) {
        sections.push(element("section"));
        size = 0;
      }
      size += paragraph.source.length + 40;
      const node = element("p", { "data-label": paragraph.label, "data-source": paragraph.source, "data-number": paragraph.number });
      return sections.at(-1).appendChild(this.fillParagraph(node, paragraph));
    });
    this.box.replaceChildren(...(sections.length ? sections : [element("div", { class: "empty", "data-say": "text.none" }, say("text.none"))]));
  }

  fillParagraph(node, paragraph) {
    const spelt = Array.from(paragraph.spelt);
    let done = 0;
    node.replaceChildren();
    const plain = (end) => end > done && this.meanings.set(node.appendChild(new Text(spelt.slice(done, end).join(""))), { at: done });
    for (const mark of paragraph.marks) {
      plain(mark.start);
      mark.node = Object.assign(document.createElement("mark"), { className: mark.state, textContent: shownAt(mark) });
      this.meanings.set(node.appendChild(mark.node), { at: mark.start, mark });
      done = mark.end;
    }
    plain(spelt.length);
    return node;
  }

  select(place, { scroll = true } = {}) {
    this.place?.node?.removeAttribute("aria-current");
    this.place = place;
    place?.node?.setAttribute("aria-current", "true");
    const range = place && this.rangeOf(place);
    globalThis.CSS.highlights?.set("place", new Highlight(...(range && !place.node ? [range] : [])));
    if (place) remember(this.bookmark, { paragraph: place.paragraph.key, start: place.start, end: place.end });
    this.onSelect(place);
    if (place && scroll) this.reveal(range, this.nodes[place.paragraph.number]);
  }

  reveal(range, node) {
    const frame = this.box.getBoundingClientRect();
    const isWithin = ({ top, bottom }) => top > frame.top + 30 && bottom < frame.bottom - 60;
    if (isWithin(range.getBoundingClientRect())) return;
    // Its section's true height is known only once that is in view.
    node.scrollIntoView({ block: "nearest" });
    const centre = () => (this.box.scrollTop += range.getBoundingClientRect().top - frame.top - frame.height / 3);
    centre();
    requestAnimationFrame(() => requestAnimationFrame(() => this.nodes[this.place?.paragraph.number] === node && !isWithin(range.getBoundingClientRect()) && centre()));
  }

  rangeOf({ paragraph, start, end }) {
    const range = new Range();
    for (const node of this.nodes[paragraph.number].childNodes) {
      const { at, mark } = this.meanings.get(node);
      const inside = (offset) => letters(node.data, 0, offset - at).length;
      if (at <= start) mark ? range.setStartBefore(node) : range.setStart(node, inside(start));
      if (at < end) mark ? range.setEndAfter(node) : range.setEnd(node, inside(end));
    }
    return range;
  }

  selectPointed({ target }) {
    const mark = this.meanings.get(target)?.mark;
    if (!this.selectMarked() && mark) this.select(mark, { scroll: false });
  }

  // Select the text that the reader has marked, as far as it lies in its first paragraph.
  selectMarked() {
    const selection = getSelection();
    const range = !selection.isCollapsed && selection.getRangeAt(0);
    const node = range && range.startContainer.parentElement?.closest("#text p");
    if (!node) return false;
    const stretches = [...node.childNodes].filter((child) => range.intersectsNode(child)).map((child) => {
      const { at, mark } = this.meanings.get(child);
      const text = child.firstChild ?? child;
      const [from, to] = [text === range.startContainer ? range.startOffset : 0, text === range.endContainer ? range.endOffset : text.length];
      const offset = (units) => at + Array.from(text.data.slice(0, units)).length;
      return from < to && (mark ? [mark.start, mark.end] : [offset(from), offset(to)]);
    }).filter(Boolean);
    const place = stretches.length > 0 && sheet.placeAt(sheet.paragraphs[node.dataset.number], stretches[0][0], stretches.at(-1)[1]);
    if (!place?.word?.trim()) return false;
    if (!this.place || !isSamePlace(place, this.place)) this.select(place, { scroll: false });
    return true;
  }

  // Go to the next or the last change that is of interest. At the end, stay.
  move(step, isWanted = () => true) {
    const isStop = (mark) => (this.stops === "all" || mark.state === "doubtful") && isWanted(mark);
    const isBeyond = (mark) => !this.place || step * comparePlaces(mark, this.place) > 0;
    const found = sheet.marks[step > 0 ? "find" : "findLast"]((mark) => isBeyond(mark) && isStop(mark));
    if (found) this.go(found);
  }

  go(place) {
    if (this.box.contains(getSelection().anchorNode)) getSelection().removeAllRanges();
    this.select(place);
  }

  // Go to a word's next place, and from its last to its first.
  find(word) {
    const places = sheet.occurrences(word);
    const next = places.find(([paragraph, start]) => this.place && comparePlaces({ paragraph, start }, this.place) > 0) ?? places[0];
    if (next) this.go(sheet.placeAt(...next));
    return Boolean(next);
  }
}
