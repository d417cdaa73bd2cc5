// Has Graphviz lay a process out. It gets no colours: the style sheet takes those from the theme.

import type { Graph, Viz } from "@viz-js/viz";
import type { Diagram } from "../../shared/protocol";

/** Beyond this many transitions labels are left to tooltips, as they make the layout slow and huge. */
const MOST_LABELLED = 60;
export const MOST_TRANSITIONS = 500;
const LABEL_WIDTH = 32;
const LABEL_LINES = 6;

/** Graphviz only estimates the width of text, which is exact for a monospaced font. */
const FONT = { fontname: "Courier", fontsize: 11 };

export function toGraph({ states, transitions }: Diagram): Graph {
  const nodes = states.map(({ name, committed, accepting }, index) => ({
    name: `state-${index}`,
    attributes: {
      id: `state-${index}`,
      label: escape(name),
      style: committed ? "solid" : "rounded",
      peripheries: accepting ? 2 : 1,
    },
  }));
  const edges = transitions.map(({ from, to, label }, index) => ({
    tail: `state-${from}`,
    head: `state-${to}`,
    attributes: {
      id: `transition-${index}`,
      label: transitions.length > MOST_LABELLED ? "" : edgeLabel(label),
    },
  }));
  const starts = states.flatMap(({ initial }, index) => (initial ? [`state-${index}`] : []));
  const start = {
    name: "start",
    attributes: { class: "start", shape: "point", width: 0.1, height: 0.1 },
  };
  return {
    graphAttributes: { bgcolor: "transparent", nodesep: 0.3, ranksep: 0.3, pad: 0.15 },
    nodeAttributes: { ...FONT, fontsize: 12, shape: "box", height: 0.36, margin: "0.14,0.04" },
    edgeAttributes: { ...FONT, arrowsize: 0.7 },
    nodes: starts.length > 0 ? [start, ...nodes] : nodes,
    edges: [...starts.map((head) => ({ tail: start.name, head })), ...edges],
  };
}

export function draw(viz: Viz, graph: Graph): SVGSVGElement {
  const picture = viz.renderSVGElement(graph);
  // Graphviz makes a tooltip of each internal name.
  picture.querySelectorAll("title").forEach((title) => {
    title.remove();
  });
  return picture;
}

/** Wraps long lines, and aligns each to the left. */
function edgeLabel(label: string): string {
  const piece = new RegExp(`\\S.{0,${LABEL_WIDTH - 1}}(?=\\s|$)|\\S{${LABEL_WIDTH}}`, "g");
  const lines = label
    .split("\n")
    .flatMap((line) =>
      (line.match(piece) ?? []).map((text, index) => (index > 0 ? `  ${text}` : text)),
    );
  const kept = lines.length > LABEL_LINES ? [...lines.slice(0, LABEL_LINES - 1), "…"] : lines;
  return kept.map((line) => ` ${escape(line)} \\l`).join("");
}

/** Graphviz reads backslash escapes and HTML entities in a label, and XML forbids control characters. */
function escape(text: string): string {
  return text
    .replaceAll("\\", "\\\\")
    .replaceAll("&", "&amp;")
    .replace(/\p{Cc}/gu, " ");
}
