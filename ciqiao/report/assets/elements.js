// Building the page. Text only ever enters it as text nodes and attribute values, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);
// The name of each side's region, under "first" and "second".
const REGIONS = data.regions;
const OTHER_SIDE = { first: "second", second: "first" };
const languageOf = (side) => data.languages[REGIONS[side]];

const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");
// The form in which searches are compared: no case, no full-width letters.
const searchable = (text) => text.normalize("NFKC").toLowerCase();

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function shape(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Text of one side, in that side's language.
function chinese(side, ...children) {
  return element("span", { class: side, lang: languageOf(side) }, children);
}

function confidenceCell(confidence) {
  return [element("span", { class: "bar", style: `--share: ${confidence * 100}%` }), confidence.toFixed(2)];
}
