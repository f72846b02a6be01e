// The page's own words, in the reader's language. They are in languages/*.json.

const LANGUAGE_PLACE = "ciqiao language";

// The first of the browser's languages that the page speaks. zh-TW implies the script Hant.
function browserLanguage() {
  const spoken = navigator.languages.flatMap((tag) => {
    try {
      const { language, script } = new Intl.Locale(tag).maximize();
      return [language === "yue" ? `zh-${script}` : `${language}-${script}`, language];
    } catch {
      return [];
    }
  });
  return spoken.find((tag) => tag in data.phrases) ?? "en";
}

function chosenLanguage() {
  try {
    const chosen = localStorage.getItem(LANGUAGE_PLACE);
    if (chosen in data.phrases) return chosen;
  } catch {
    // The browser keeps nothing for this page.
  }
  return browserLanguage();
}

let pageLanguage = chosenLanguage();

// A phrase in pieces, since a value may be an element.
function pieces(key, values = {}) {
  return data.phrases[pageLanguage][key].split(/\{(\w+)\}/).map((piece, index) => (index % 2 ? values[piece] : piece));
}

const say = (key, values) => pieces(key, values).join("");
// For names that come from the results: one with no phrase is shown as it is.
const sayOr = (key, otherwise) => (key in data.phrases[pageLanguage] ? say(key) : otherwise);
const valueLabel = (value) => sayOr(`value.${value}`, value);
const regionLabel = (name) => sayOr(`region.${name}`, data.labels[name]);

const relabellers = [];

// Run `relabel` now, and whenever the language changes.
function inEveryLanguage(relabel) {
  relabellers.push(relabel);
  relabel();
}

// Elements name their phrases in data-say, data-say-title and so on.
function relabelMarked() {
  document.documentElement.lang = pageLanguage;
  document.title = say("title", { name: data.name });
  for (const node of document.querySelectorAll("[data-say]")) node.textContent = say(node.dataset.say);
  for (const name of ["title", "placeholder", "aria-label"]) {
    for (const node of document.querySelectorAll(`[data-say-${name}]`)) node.setAttribute(name, say(node.getAttribute(`data-say-${name}`)));
  }
}

function offerLanguages(menu) {
  for (const [tag, phrases] of Object.entries(data.phrases)) menu.append(element("option", { value: tag, lang: tag }, phrases.language));
  menu.value = pageLanguage;
  menu.onchange = () => {
    pageLanguage = menu.value;
    for (const relabel of relabellers) relabel();
    try {
      localStorage.setItem(LANGUAGE_PLACE, pageLanguage);
    } catch {
      // The choice then lasts until the page is left.
    }
  };
  inEveryLanguage(relabelMarked);
}
