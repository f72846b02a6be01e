// Charts of the pairs, and of each training loop's course.

const CHART = { width: 420, height: 190, left: 62, right: 16, top: 10, bottom: 36 };
const CONFIDENCE_BINS = 20;
const COVERAGE_POINTS = 200;

// Round values that span a range in about four steps.
function ticksFor(low, high, leastStep = 0) {
  const span = high - low || Math.abs(high) || 1;
  const unit = 10 ** Math.floor(Math.log10(span / 4));
  const step = Math.max(leastStep, unit * [1, 2, 5, 10].find((factor) => factor * unit >= span / 4));
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

// `marks(x, y)` draws the data, given the functions that place a value on each axis.
function chart({ title, caption, xTitle, xTicks, xSpan = xTicks, yTicks, yUnit = "", marks }) {
  const { width, height, left, right, top, bottom } = CHART;
  const scale = (ticks, from, to) => (value) => from + ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (to - from);
  const x = scale(xSpan, left, width - right);
  const y = scale(yTicks, height - bottom, top);
  const label = (value) => value.toLocaleString("en", { notation: Math.abs(value) >= 1e5 ? "compact" : "standard", maximumSignificantDigits: 6 });
  const picture = shape(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${title}. ${caption}` },
    yTicks.map((tick) => [
      shape("line", { x1: left, x2: width - right, y1: y(tick), y2: y(tick) }),
      shape("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, label(tick) + yUnit),
    ]),
    xTicks.map((tick) => shape("text", { x: x(tick), y: height - bottom + 16, "text-anchor": "middle" }, label(tick))),
    shape("text", { x: (left + width - right) / 2, y: height - 4, "text-anchor": "middle" }, xTitle),
    marks(x, y),
  );
  return element("figure", { class: "card" }, element("h3", {}, title), picture, element("figcaption", { class: "muted" }, caption));
}

function confidenceChart(confidences) {
  const counts = Array(CONFIDENCE_BINS).fill(0);
  for (const confidence of confidences) counts[Math.min(Math.floor(confidence * CONFIDENCE_BINS), CONFIDENCE_BINS - 1)] += 1;
  const expected = confidences.reduce((sum, confidence) => sum + confidence, 0);
  const atLeast = (least) => counted(confidences.filter((confidence) => confidence >= least).length);
  return chart({
    title: say("chart.confidence"),
    caption: say("chart.confidence.caption", { sure: atLeast(0.9), likely: atLeast(0.5), expected: counted(Math.round(expected)) }),
    xTitle: say("confidence"),
    xTicks: [0, 0.2, 0.4, 0.6, 0.8, 1],
    yTicks: ticksFor(0, Math.max(...counts), 1),
    marks: (x, y) =>
      counts.map((count, bin) => {
        const [from, to] = [bin / CONFIDENCE_BINS, (bin + 1) / CONFIDENCE_BINS];
        const box = { x: x(from) + 1, y: y(count), width: x(to) - x(from) - 2, height: y(0) - y(count) };
        return shape("rect", box, shape("title", {}, `${from}–${to}: ${count}`));
      }),
  });
}

function coverageChart() {
  let sum = 0;
  const sums = [0, ...VIEWS.common().map((pair) => (sum += likelyUses(pair)))];
  if (!sum) return undefined;
  const stride = Math.ceil(sums.length / COVERAGE_POINTS);
  const counts = [...sums.keys()].filter((count) => count % stride === 0 || count === data.pairs.length);
  return chart({
    title: say("chart.coverage"),
    caption: say("chart.coverage.caption", { count: counted(sums.findIndex((each) => each >= sum / 2)) }),
    xTitle: say("chart.coverage.x"),
    xTicks: ticksFor(0, data.pairs.length, 1),
    yTicks: [0, 25, 50, 75, 100],
    yUnit: "%",
    marks: (x, y) => shape("polyline", { points: counts.map((count) => `${x(count)},${y((100 * sums[count]) / sum)}`).join(" ") }),
  });
}

// The phrase that names a loop. Word learning is stored as words-CORPUS and words-CORPUS-inner.
function loopOf(model) {
  const [, corpus, inner = ""] = model.match(/^words-(\w+)(-inner)?$/) ?? [];
  const name = corpus ? `words${inner}` : model;
  return { name: `loop.${name}` in data.phrases.en ? `loop.${name}` : "loop.pairs", corpus };
}

// A loop stops by how much a round changes, so that is drawn. Its objective need not be level by then.
function convergenceChart(model, course) {
  const steps = course.filter((step) => step.change !== null);
  if (!steps.length) return undefined;
  const { name, corpus } = loopOf(model);
  const last = course.at(-1);
  const short = (value) => value.toLocaleString("en", { maximumSignificantDigits: Math.abs(value) < 1000 ? 3 : 6 });
  // The abbreviations' loop counts what changed, and the translations' gives its gain in likelihood. The others give a share.
  const [scale, unit] = ["abbreviations", "translations"].includes(model) ? [1, ""] : [100, "%"];
  const amount = (step) => short(scale * step.change) + unit;
  const objectives = course.map((step) => step.objective).filter((objective) => objective !== null);
  const objective = objectives.length && sayOr(`${name}.objective`, "");
  const stopped = last.change ? "chart.stopped" : "chart.settled";
  const ending = say(last.converged ? stopped : "chart.capped", { count: course.length, share: amount(steps.at(-1)) });
  const [from, to] = [course[0].iteration, last.iteration];
  return chart({
    title: corpus in data.labels ? say("chart.of", { region: regionLabel(corpus), title: say(name) }) : say(name),
    caption: objective ? say("chart.objective", { ending, objective, first: short(objectives[0]), last: short(objectives.at(-1)) }) : ending,
    xTitle: say("chart.round"),
    xTicks: ticksFor(from, to, 1).filter((tick) => tick >= from && tick <= to),
    xSpan: [from - 0.5, to + 0.5],
    yTicks: ticksFor(0, scale * Math.max(...steps.map((step) => step.change))),
    yUnit: unit,
    marks: (x, y) => {
      const width = Math.min(0.7 * (x(1) - x(0)), 40);
      const box = ({ iteration, change }) => ({ x: x(iteration) - width / 2, y: y(scale * change), width, height: y(0) - y(scale * change) });
      return steps.map((step) => shape("rect", box(step), shape("title", {}, amount(step))));
    },
  });
}

function drawCharts() {
  const confidences = data.pairs.map((pair) => pair.confidence).filter((confidence) => confidence !== null);
  const models = [...new Set(data.iterations.map((step) => step.model))];
  const courses = models.map((model) => convergenceChart(model, data.iterations.filter((step) => step.model === model)));
  byId("pair-charts").replaceChildren(...[confidences.length > 0 && confidenceChart(confidences), coverageChart()].filter(Boolean));
  byId("course-charts").replaceChildren(...courses.filter(Boolean));
  byId("training").hidden = !courses.some(Boolean);
}
