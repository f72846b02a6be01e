// A sortable table that draws only the rows in view, so that its length costs nothing.

const ROW_HEIGHT = 34;
const SPARE_ROWS = 10;
const NARROWEST_TEXT = 90;

const styleOf = ({ style = "", minor }) => (minor ? `${style} minor` : style);

class Grid {
  // A column has a `title()`, a `value(row)` to sort by, and perhaps a `cell(row)`, a `help()`, a
  // `width` or `least` width, a `style` and a `lang(row)`. A narrow screen leaves out those that
  // are `minor`, and shows the selected row whole in `detail`.
  constructor(box, columns, { onSelect = () => {}, rowStyle = () => "", empty = "nothing" } = {}) {
    Object.assign(this, { box, columns, onSelect, rowStyle, empty, rows: [], index: 0, order: null });
    this.heads = columns.map((column) =>
      element(
        "th",
        { class: styleOf(column), style: column.width && `--width: ${column.width}px` },
        element("button", { onclick: () => this.sortBy(column) }),
      ),
    );
    this.body = element("tbody");
    const width = columns.reduce((sum, column) => sum + (column.width ?? column.least ?? NARROWEST_TEXT), 0);
    const head = element("thead", {}, element("tr", { style: `height: ${ROW_HEIGHT}px` }, this.heads));
    this.table = element("table", { role: "grid", style: `--least: ${width}px` }, head, this.body);
    this.detail = element("dl", { class: "detail facts" });
    fill(box, { class: "grid", tabindex: 0, onscroll: () => this.draw() }, [this.table]);
    new ResizeObserver(() => this.draw()).observe(box);
    inEveryLanguage(() => {
      columns.forEach(({ title, help = title }, at) => Object.assign(this.heads[at].firstChild, { textContent: title(), title: help() }));
      this.draw();
      this.drawDetail();
    });
  }

  get current() {
    return this.rows[this.index];
  }

  // Show these rows, staying on the current one, or in its place if it alone has gone.
  show(rows) {
    const [current, index] = [this.current, this.index];
    const isShortened = rows.length === this.rows.length - 1;
    this.unsorted = rows;
    this.rows = this.sorted(rows);
    // Drawn first, so that the table is tall enough to scroll to that row.
    this.draw();
    const found = this.rows.indexOf(current);
    this.select(found < 0 && isShortened ? index : found);
  }

  sortBy(column) {
    const firstSign = column.style === "number" ? -1 : 1;
    const sign = this.order?.column === column ? -this.order.sign : firstSign;
    this.unsort();
    this.order = { column, sign };
    const direction = sign > 0 ? "ascending" : "descending";
    this.heads[this.columns.indexOf(column)].setAttribute("aria-sort", direction);
    this.rows = this.sorted(this.unsorted);
    this.select(0);
  }

  // Go back to the order in which rows are given.
  unsort() {
    this.order = null;
    this.heads.forEach((head) => head.removeAttribute("aria-sort"));
  }

  sorted(rows) {
    if (!this.order) return rows;
    const { column, sign } = this.order;
    const compare = column.style === "number" ? (a, b) => a - b : new Intl.Collator("zh").compare;
    return [...rows].sort((a, b) => sign * compare(column.value(a), column.value(b)));
  }

  select(index) {
    this.index = Math.max(0, Math.min(index, this.rows.length - 1));
    const top = this.index * ROW_HEIGHT;
    const lowest = top + 3 * ROW_HEIGHT - this.box.clientHeight;
    this.box.scrollTop = Math.min(top, Math.max(this.box.scrollTop, lowest));
    this.draw();
    this.drawDetail();
    this.onSelect(this.current);
  }

  drawDetail() {
    const row = this.current;
    const shown = row ? this.columns.filter(({ minor, lang }) => minor || lang) : [];
    const facts = shown.map(({ title, value, cell = value, lang }) => [element("dt", {}, title()), element("dd", { lang: lang?.(row) }, cell(row))]);
    this.detail.replaceChildren(...facts.flat());
  }

  // Move the selection if the key is one that does.
  press(key) {
    const page = Math.floor(this.box.clientHeight / ROW_HEIGHT) - 2;
    const all = this.rows.length;
    const step = { arrowdown: 1, j: 1, arrowup: -1, k: -1, pagedown: page, pageup: -page, end: all, home: -all }[key];
    if (step) this.select(this.index + step);
    return Boolean(step);
  }

  draw() {
    const count = Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const above = Math.floor(this.box.scrollTop / ROW_HEIGHT) - SPARE_ROWS;
    const first = Math.max(0, Math.min(above, this.rows.length - count));
    const drawn = this.rows.slice(first, first + count);
    const gap = (rows) => element("tr", { style: `height: ${rows * ROW_HEIGHT}px`, "aria-hidden": true });
    const nothing = element("td", { class: "empty", colspan: this.columns.length }, say(this.empty));
    this.table.setAttribute("aria-rowcount", this.rows.length + 1);
    this.body.replaceChildren(
      gap(first),
      ...drawn.map((row, offset) => this.drawRow(row, first + offset)),
      drawn.length ? gap(this.rows.length - first - drawn.length) : element("tr", {}, nothing),
    );
  }

  drawRow(row, index) {
    const attributes = {
      class: `row ${this.rowStyle(row)}`,
      style: `height: ${ROW_HEIGHT}px`,
      "aria-rowindex": index + 2,
      "aria-selected": index === this.index,
      // Redrawing would drop text that the reader has just marked for copying.
      onclick: () => getSelection().isCollapsed && index !== this.index && this.select(index),
    };
    const cells = this.columns.map((column) => {
      const { value, cell = value, lang } = column;
      return element("td", { class: styleOf(column), lang: lang?.(row), title: lang && value(row) }, cell(row));
    });
    return element("tr", attributes, cells);
  }
}
