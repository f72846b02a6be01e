// Building the page. Text only ever enters it as text nodes and attribute values, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);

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

// The first click moves on to the next item, which the second of a double click must not decide.
const singleClick = (action) => (event) => event.detail > 1 || action();

// What the browser keeps for this page. It may keep nothing.
function recalled(place) {
  try {
    return JSON.parse(localStorage.getItem(place));
  } catch {
    return null;
  }
}

function remember(place, value) {
  try {
    localStorage.setItem(place, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

// A shortcut's name. With an input method on, `key` is "Process" or a sign such as ㄇ or 、.
function keyOf({ key, code }) {
  const isOwn = /^[ -~]+$/.test(key) && !["Process", "Unidentified"].includes(key);
  return (isOwn ? key : code.replace(/^(Key|Digit|Numpad)/, "").replace(/^Slash$/, "/")).toLowerCase();
}

// Safari ends a composition before it sends the Enter that ended it, but still numbers that key 229.
const isComposing = (event) => event.isComposing || (event.keyCode === 229 && event.target.matches("input, textarea"));

function confidenceCell(confidence) {
  return [element("span", { class: "bar", style: `--share: ${confidence * 100}%` }), confidence.toFixed(2)];
}
