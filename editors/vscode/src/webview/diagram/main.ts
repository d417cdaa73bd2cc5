// The diagram panel: one process, with the counterexample's path and its dead code marked.

import { instance, type Viz } from "@viz-js/viz";
import type { FromDiagram, Notice, ToDiagram } from "../../shared/messages";
import type { Diagram, Marked } from "../../shared/protocol";
import { button, element, Page } from "../page";
import { draw, MOST_TRANSITIONS, stateName, toGraph, transitionName } from "./layout";
import "./diagram.css";

const ZOOM_STEP = 1.25;
/** A fitted diagram stays readable, and scrolls if it must. */
const FIT = { least: 0.75, most: 1.25 };
const MARKS = [
  { mark: "onPath", className: "on-path", meaning: "in the counterexample" },
  { mark: "current", className: "current", meaning: "current step" },
  { mark: "dead", className: "dead", meaning: "never reached" },
] as const;

type Part = Marked & { label: string };

const main = element("main", "");
const page = new Page<Exclude<ToDiagram, Notice>, FromDiagram>(main);
const title = element("h1", "");
const canvas = element("div", "canvas");
const legend = element("footer", "");

/** Each state and transition, by the class of its shapes. */
let parts = new Map<string, Part>();
let drawn: { key: string; picture: SVGSVGElement } | undefined;
/** The scale that the user chose. Without one the diagram fits the panel. */
let zoom: number | undefined;

function scale(): number {
  const { width, height } = drawn?.picture.viewBox.baseVal ?? { width: 1, height: 1 };
  const fitting = Math.min((canvas.offsetWidth - 16) / width, (canvas.offsetHeight - 16) / height);
  return zoom ?? Math.min(Math.max(fitting, FIT.least), FIT.most);
}

function resize(): void {
  if (drawn) {
    const { style, viewBox } = drawn.picture;
    style.width = `${viewBox.baseVal.width * scale()}px`;
    style.height = `${viewBox.baseVal.height * scale()}px`;
  }
}

const zoomBy = (factor: number | undefined) => () => {
  zoom = factor && scale() * factor;
  resize();
};

function show(viz: Viz, diagram: Diagram): void {
  if (diagram.transitions.length > MOST_TRANSITIONS) {
    page.showNotice(`${diagram.process} has too many transitions to draw here. Use “dve graph”.`);
    return;
  }
  page.showContent();
  if (title.textContent !== diagram.process) {
    title.textContent = diagram.process;
    zoom = undefined;
  }
  const graph = toGraph(diagram);
  const key = JSON.stringify(graph);
  if (drawn?.key !== key) {
    drawn = { key, picture: draw(viz, graph) };
    canvas.replaceChildren(drawn.picture);
  }
  parts = partsOf(diagram);
  parts.forEach(decorate);
  const used = MARKS.filter(({ mark }) => [...parts.values()].some((part) => part[mark]));
  legend.replaceChildren(
    ...used.map(({ className, meaning }) => element("span", className, meaning)),
  );
  resize();
}

function partsOf({ states, transitions }: Diagram): Map<string, Part> {
  const name = (state: number) => states[state]?.name ?? "";
  const found = new Map<string, Part>();
  states.forEach((state, index) => found.set(stateName(index), { ...state, label: state.name }));
  transitions.forEach((transition, index) => {
    const label = `${name(transition.from)} -> ${name(transition.to)}\n${transition.label}`.trim();
    found.set(transitionName(index), { ...transition, label });
  });
  return found;
}

function decorate(part: Part, name: string): void {
  const meanings = MARKS.filter(({ mark }) => part[mark]).map(({ meaning }) => meaning);
  canvas.querySelectorAll<SVGElement>(`.${name}`).forEach((shape, index) => {
    for (const { mark, className } of MARKS) {
      shape.classList.toggle(className, part[mark]);
    }
    const tooltip =
      shape.querySelector("title") ?? document.createElementNS(shape.namespaceURI, "title");
    tooltip.textContent = [part.label, ...meanings].join("\n");
    shape.append(tooltip);
    shape.role = "link";
    shape.tabIndex = index === 0 ? 0 : -1;
    shape.dataset.part = name;
  });
}

function revealPart({ target }: Event): void {
  const shape = target instanceof Element ? target.closest<SVGElement>("[data-part]") : null;
  const part = parts.get(shape?.dataset.part ?? "");
  if (part) {
    page.post({ type: "reveal", range: part.range });
  }
}

main.append(
  element(
    "header",
    "toolbar",
    title,
    button("−", "Zoom out", zoomBy(1 / ZOOM_STEP)),
    button("+", "Zoom in", zoomBy(ZOOM_STEP)),
    button("Fit", "Fit the panel", zoomBy(undefined)),
  ),
  canvas,
  legend,
);
canvas.addEventListener("click", revealPart);
canvas.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    revealPart(event);
  }
});
new ResizeObserver(resize).observe(canvas);

instance().then(
  (viz) => {
    page.listen(({ diagram }) => {
      show(viz, diagram);
    });
  },
  (error: unknown) => {
    page.showNotice(`Graphviz did not load: ${String(error)}`);
  },
);
