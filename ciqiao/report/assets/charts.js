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
function chart({ title, caption, xTitle, xTicks, yTicks, yUnit = "", marks }) {
  const { width, height, left, right, top, bottom } = CHART;
  const scale = (ticks, from, to) => (value) => from + ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (to - from);
  const x = scale(xTicks, left, width - right);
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
  const atLeast = (least) => counted(confidences.filter((confidence) => confidence >= least).length);
  return chart({
    title: say("chart.confidence"),
    caption: say("chart.confidence.caption", { sure: atLeast(0.9), likely: atLeast(0.5) }),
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

// What a model's measure means. Word learning is stored as words-CORPUS and words-CORPUS-inner.
function courseTitle(model, measure) {
  const [, corpus, inner = ""] = model.match(/^words-(\w+)(-inner)?$/) ?? [];
  const name = measure === "change" ? measure : corpus ? `words${inner}` : model;
  const title = sayOr(`chart.${name}`, say("chart.pairs"));
  return corpus in data.labels ? say("chart.of", { region: regionLabel(corpus), title }) : title;
}

function convergenceChart(model, course) {
  const measure = ["objective", "change"].find((name) => course.some((step) => step[name] !== null));
  if (!measure) return undefined;
  const steps = course.filter((step) => step[measure] !== null);
  const values = steps.map((step) => step[measure]);
  const last = course.at(-1);
  return chart({
    title: courseTitle(model, measure),
    caption: say(last.converged ? "chart.settled" : "chart.capped", { count: course.length }),
    xTitle: say("chart.round"),
    xTicks: ticksFor(course[0].iteration, last.iteration, 1),
    yTicks: ticksFor(Math.min(...values), Math.max(...values)),
    marks: (x, y) => [
      shape("polyline", { points: steps.map((step) => `${x(step.iteration)},${y(step[measure])}`).join(" ") }),
      ...steps.map((step) => shape("circle", { cx: x(step.iteration), cy: y(step[measure]), r: 3.5 }, shape("title", {}, `${step[measure]}`))),
    ],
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
