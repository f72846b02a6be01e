// A searchable list under a toolbar, and the list of decisions that both pages show.

// `rows()` gives the rows, and `textOf(row)` what a search may find in one. `tools` join the toolbar.
function searchedList({ columns, rows, textOf, tools = [], help, counter, ...options }) {
  const grid = new Grid(element("div"), columns, options);
  const count = element("span", { class: "count", role: "status" });
  const filter = () => {
    const query = searchable(search.value).trim();
    const all = rows();
    grid.show(query ? all.filter((row) => searchable(textOf(row)).includes(query)) : all);
    const numbers = { shown: counted(grid.rows.length), all: counted(all.length) };
    count.textContent = counter ? counter(numbers) : say("shown", numbers);
  };
  const search = element("input", { type: "search", "data-say-placeholder": "search", "data-say-aria-label": "search", oninput: filter });
  const toolbar = element("div", { class: "toolbar" }, search, tools, count);
  const note = help && element("p", { class: "help", "data-say": help });
  const panel = element("section", { class: "tab", role: "tabpanel", hidden: "" }, toolbar, note, grid.box, grid.detail);
  inEveryLanguage(filter);
  return { panel, grid, search, filter };
}

// A button inside a row. It must not also select the row, which would redraw it under the pointer.
function rowButton(attributes, action, label) {
  const onclick = (event) => {
    event.stopPropagation();
    singleClick(action)(event);
  };
  return element("button", { ...attributes, tabindex: -1, onclick }, label);
}

// Every decision, each with a `verdict`, which `withdraw(decision)` takes back.
function decisionList({ columns, withdraw, ...options }) {
  const label = (decision) => say(`decision.${decision.verdict}`);
  const remove = (decision) => rowButton({ title: say("withdraw.help") }, () => withdraw(decision), say("withdraw"));
  const list = searchedList({
    columns: [
      { title: () => say("decision"), style: "verdict", width: 116, value: label },
      ...columns,
      { title: () => "", style: "actions", width: 104, value: () => "", cell: remove },
    ],
    rowStyle: (decision) => decision.verdict,
    empty: "decisions.none",
    ...options,
  });
  const press = (key) => {
    const isOwn = ["c", "delete"].includes(key) && Boolean(list.grid.current);
    if (isOwn) withdraw(list.grid.current);
    return isOwn;
  };
  return { ...list, press };
}
