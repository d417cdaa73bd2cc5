// Has Graphviz lay a process out. It gets no colours: the style sheet takes those from the theme.

import type { Graph, Viz } from "@viz-js/viz";
import type { Diagram } from "../../shared/protocol";

/** Beyond this many transitions labels are left to tooltips, as they make the layout slow and huge. */
const MOST_LABELLED = 60;
export const MOST_TRANSITIONS = 500;
const LABEL_WIDTH = 26;
const LABEL_LINES = 6;

/** Graphviz only estimates the width of text, which is exact for a monospaced font. */
const FONT = { fontname: "Courier", fontsize: 11 };

type Node = NonNullable<Graph["nodes"]>[number];
type Edge = NonNullable<Graph["edges"]>[number];

/** Every shape of a state or a transition has one of these as its class. */
export const stateName = (index: number) => `state${index}`;
export const transitionName = (index: number) => `transition${index}`;

export function toGraph({ states, transitions }: Diagram): Graph {
  const nodes: Node[] = [];
  const edges: Edge[] = [];
  states.forEach(({ name: label, initial, committed, accepting }, index) => {
    const name = stateName(index);
    if (initial) {
      // The first node goes on top.
      nodes.unshift({
        name: "start",
        attributes: { class: "start", shape: "point", width: 0.1, height: 0.1 },
      });
      edges.push({ tail: "start", head: name });
    }
    const [style, peripheries] = [committed ? "solid" : "rounded", accepting ? 2 : 1];
    nodes.push({
      name,
      attributes: { class: `state ${name}`, label: escape(label), style, peripheries },
    });
  });
  transitions.forEach(({ from, to, label: text }, index) => {
    const [name, tail, head] = [transitionName(index), stateName(from), stateName(to)];
    const label = transitions.length > MOST_LABELLED ? "" : wrap(text);
    const own = { class: `transition ${name}` };
    if (from !== to || !label) {
      edges.push({ tail, head, attributes: { ...own, label } });
      return;
    }
    // Graphviz draws a state's loops through each other's labels. These turn at their own instead.
    nodes.push({ name, attributes: { ...own, ...FONT, label, shape: "plaintext", margin: 0.02 } });
    edges.push({ tail, head: name, attributes: { ...own, arrowhead: "none" } });
    edges.push({ tail: name, head, attributes: own });
  });
  return {
    graphAttributes: { bgcolor: "transparent", nodesep: 0.3, ranksep: 0.3, pad: 0.15 },
    nodeAttributes: { ...FONT, fontsize: 12, shape: "box", height: 0.36, margin: "0.14,0.04" },
    edgeAttributes: { ...FONT, arrowsize: 0.7 },
    nodes,
    edges,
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
function wrap(label: string): string {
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
