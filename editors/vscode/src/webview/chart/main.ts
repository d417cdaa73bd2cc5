// The counterexample panel: what goes wrong and for which inputs, the chart, and the current values.

import type { FromChart, Notice, ToChart } from "../../shared/messages";
import type { Binding, Counterexample } from "../../shared/protocol";
import { button, element, Page } from "../page";
import { Chart } from "./chart";
import { InputChooser } from "./failing-inputs";
import { drawSentence } from "./words";
import "./main.css";

const main = element("main", "");
const page = new Page<Exclude<ToChart, Notice>, FromChart>(main);
const send = (message: FromChart) => () => {
  page.post(message);
};

let shown: Counterexample | undefined;
/** Counts selections, so that a late answer to an earlier one does not move the chart back. */
let serial = 0;

const chart = new Chart({
  onSelect(step, part) {
    page.post({ type: "select", step, part, serial: ++serial });
  },
  onOpen: send({ type: "focusEditor" }),
});

const title = element("h1", "");
const results = element("select", "");
results.ariaLabel = results.title = "Violated check";
results.addEventListener("change", () => {
  page.post({ type: "choose", result: results.value });
});
const debug = button("Debug", "Replay in the debugger", send({ type: "debug" }));
const toolbar = element(
  "div",
  "toolbar",
  title,
  results,
  button("↑", "Previous step", chart.move.bind(chart, -1)),
  button("↓", "Next step", chart.move.bind(chart, 1)),
  debug,
);
const stale = element("p", "stale", "Out of date: the model has changed since this run was found.");
const story = element("div", "story");
const inputs = element("div", "bindings inputs");
const chooser = new InputChooser((inputs) => {
  page.post({ type: "chooseInputs", inputs });
});
const position = element("summary", "");
const values = element("div", "bindings values");
const footer = element("details", "", position, values);
footer.open = true;
stale.hidden = true;
main.append(element("header", "", toolbar, stale, story, inputs, chooser.root), chart.root, footer);

function drawBinding({ name, value, changed }: Binding & { changed?: boolean }): HTMLElement {
  return element(
    "span",
    changed ? "binding changed" : "binding",
    `${name} = `,
    element("b", "", value),
  );
}

function showRun(run: Counterexample): void {
  shown = run;
  page.showContent();
  title.textContent = run.result;
  story.replaceChildren(...[run.summary, ...run.details].map(drawSentence));
  inputs.replaceChildren(element("span", "caption", "Inputs"), ...run.inputs.map(drawBinding));
  inputs.hidden = run.inputs.length === 0;
  chart.show(run);
  chart.setStep(0);
  focusChart();
}

function showState(state: Extract<ToChart, { type: "state" }>): void {
  stale.hidden = !state.outOfDate;
  debug.disabled = state.outOfDate;
  results.hidden = state.violated.length < 2;
  if (Array.from(results.options, (it) => it.value).join() !== state.violated.join()) {
    results.replaceChildren(...state.violated.map((name) => new Option(name, name)));
  }
  results.value = shown?.result ?? "";

  const { step } = state.values;
  position.textContent = `Values at step ${step} of ${shown?.steps.length ?? step}`;
  values.replaceChildren(...state.values.values.map(drawBinding));
  values.querySelector(".changed")?.scrollIntoView({ block: "nearest" });
  if (state.serial === serial && step !== chart.step) {
    chart.setStep(step);
  }
}

function focusChart(): void {
  if (document.hasFocus() && document.activeElement === document.body) {
    chart.root.focus();
  }
}

window.addEventListener("focus", focusChart);
page.listen((message) => {
  if (message.type === "run") {
    showRun(message.run);
  } else if (message.type === "failingInputs") {
    chooser.show(message.failing);
  } else if (message.type === "state") {
    showState(message);
  } else {
    chart.mark(message.transitions);
  }
});
