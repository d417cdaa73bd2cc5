// Draws one step of a run as a row of the chart. Row 0 is the initial state.

import type { Counterexample, Message } from "../../shared/protocol";
import { element } from "../page";
import type { Lanes } from "./lanes";
import { changeLabels, drawSentence, messageLabel } from "./words";

/** A process's state after a step. */
interface Stop {
  lane: number;
  state: string;
  label: string;
}

export function drawRow(run: Counterexample, lanes: Lanes, number: number): HTMLElement {
  const step = run.steps[number - 1];
  const stops = stopsAt(run, lanes, number);
  const drawing = element("div", "lanes", ...stops.map(drawStop));
  if (step?.message) {
    drawing.prepend(drawArrow(step.message, lanes, stops));
  }
  const sentences = stops.map((stop) => stop.label);
  if (stops.length === 0) {
    sentences.push("no process can move");
    drawing.append(element("span", "remark", ...sentences));
  }
  const changed = step ? changeLabels(step) : [];
  const list = element("div", "", ...changed.map((label) => element("span", "", label)));
  const changes = element("div", "changes", list);
  changes.title = changed.join("\n");

  const isInLoop = run.loop !== null && number > run.loop;
  const row = element("div", "row", element("div", "number", String(number)), drawing, changes);
  row.classList.toggle("in-loop", isInLoop);
  row.classList.toggle("loop-start", run.loop === number - 1);
  row.classList.toggle("failing", run.fails && number === run.steps.length);
  const sent = step?.message && `message ${step.message.channel} ${step.message.values.join(", ")}`;
  row.ariaLabel = [`Step ${number}`, isInLoop && "in the loop", ...sentences, sent, ...changed]
    .filter(Boolean)
    .join("; ");
  return row;
}

/** The line under the last step, which says how the run ends. */
export function drawEnding({ loop, repeats, steps, summary }: Counterexample): HTMLElement {
  if (loop === null) {
    return element("div", "ending", drawSentence(`✗ ${summary}`));
  }
  const span =
    loop + 1 === steps.length
      ? `Step ${loop + 1} repeats`
      : `Steps ${loop + 1}–${steps.length} repeat`;
  const text = `↻ ${span} for ever${repeats ? ", with other values in each round" : ""}`;
  return element("div", "ending loops", drawSentence(text));
}

function stopsAt(run: Counterexample, lanes: Lanes, number: number): Stop[] {
  if (number === 0) {
    return run.processes.map(({ name, initial }, process) => ({
      lane: lanes.ofProcess(process),
      state: initial,
      label: `${name} starts in ${initial}`,
    }));
  }
  return (run.steps[number - 1]?.transitions ?? [])
    .flatMap((index) => run.transitions[index] ?? [])
    .map(({ process, to, label }) => ({ lane: lanes.ofProcess(process), state: to, label }));
}

function drawStop({ lane, state, label }: Stop, part: number): HTMLElement {
  const stop = element("span", "stop", state);
  stop.title = label;
  stop.dataset.part = String(part);
  stop.style.setProperty("--lane", String(lane));
  return stop;
}

function drawArrow(message: Message, lanes: Lanes, stops: Stop[]): HTMLElement {
  const [from, to] = lanes.ends(message);
  const label = messageLabel(message);
  const arrow = element(
    "span",
    `arrow ${from < to ? "right" : "left"}`,
    element("span", "", label),
  );
  arrow.title = label;
  const ends = { left: Math.min(from, to), right: Math.max(from, to) };
  for (const [side, lane] of Object.entries(ends)) {
    // The arrow ends at the rim of a state: half its name, and its padding, from the lifeline.
    const state = stops.find((stop) => stop.lane === lane)?.state;
    const gap = state === undefined ? 0 : Math.min(state.length + 2, lanes.width - 1) / 2;
    arrow.style.setProperty(`--${side}-lane`, String(lane));
    arrow.style.setProperty(`--${side}-gap`, `${gap}ch`);
  }
  return arrow;
}
