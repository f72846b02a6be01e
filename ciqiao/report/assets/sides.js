// The report's two regions.

// The name of each side's region, under "first" and "second".
const REGIONS = data.regions;
const OTHER_SIDE = { first: "second", second: "first" };
const languageOf = (side) => data.languages[REGIONS[side]];
const sideLabel = (side) => regionLabel(REGIONS[side]);

// Text of one side, in that side's language.
function chinese(side, ...children) {
  return element("span", { class: side, lang: languageOf(side) }, children);
}
