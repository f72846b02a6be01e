// The tab in which text is pasted, files are dropped, and earlier documents are opened again.

const taskName = ({ mode, region }) => `${mode} ${region}`;

function taskOf(menu) {
  const [mode, region] = menu.value.split(" ");
  return { mode, region };
}

function offerTasks(menu) {
  const tasks = ["convert", "check"].flatMap((mode) => data.targets.map((region) => ({ mode, region })));
  menu.append(...tasks.map((task) => new Option("", taskName(task))));
  menu.value = taskName(data.task);
  inEveryLanguage(() => tasks.forEach(({ mode, region }, at) => (menu.options[at].text = say(`task.${mode}`, { region: regionLabel(region) }))));
}

// `open(document)` shows one, and `onRemove(document)` is told of one that has gone.
function documentsTab(open, onRemove) {
  const remove = (document) =>
    sheet.inTurn(async () => {
      await call(`/documents/${document.key}`, { method: "DELETE" });
      data.documents.splice(data.documents.indexOf(document), 1);
      onRemove(document);
      draw();
    });
  // Its decisions for single places go with it, so the button asks once more.
  const removeButton = (document) => {
    const onclick = singleClick(() => (button.classList.replace("muted", "sure") ? (button.textContent = say("remove.sure")) : remove(document)));
    const button = element("button", { class: "muted", onclick }, say("remove"));
    return button;
  };
  const draw = () => {
    const items = data.documents.map((document) =>
      element("li", {}, element("button", { class: "name", onclick: () => open(document) }, document.name), document.copy && removeButton(document)),
    );
    byId("shelf").replaceChildren(...items);
    byId("shelf").hidden = !items.length;
  };
  const add = (name, body) =>
    sheet.inTurn(async () => {
      const query = new URLSearchParams({ name, ...taskOf(byId("new-task")) });
      const added = await (await call(`/documents?${query}`, { method: "POST", body })).json();
      if (!data.documents.some(({ key }) => key === added.key)) data.documents.push(added);
      draw();
      return data.documents.find(({ key }) => key === added.key);
    });
  const addFiles = async (files) => {
    const added = await Promise.all([...files].map((file) => add(file.name, file)));
    byId("file").value = "";
    if (added.length && added.every(Boolean)) open(added[0]);
  };
  byId("begin").onclick = async () => {
    const text = byId("pasted").value;
    if (!text.trim()) return byId("pasted").focus();
    // Pasted text is named by its first words.
    const title = letters((text.slice(0, 2000).match(/\p{Script=Han}+/u) ?? ["text"])[0], 0, 12);
    const added = await add(`${title}.${byId("format").value}`, text);
    if (!added) return;
    byId("pasted").value = "";
    open(added);
  };
  byId("pasted").onkeydown = (event) => void (event.key === "Enter" && (event.ctrlKey || event.metaKey) && byId("begin").click());
  byId("choose").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => addFiles(target.files);
  const ifFiles = (handle) => (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    handle?.(event.dataTransfer.files);
  };
  addEventListener("dragover", ifFiles());
  addEventListener("dragleave", ifFiles());
  addEventListener("drop", ifFiles(addFiles));
  offerTasks(byId("new-task"));
  inEveryLanguage(draw);
  return { panel: byId("documents") };
}
