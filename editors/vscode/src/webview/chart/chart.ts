// The scrolling sequence chart. Only the rows in sight exist, so a run's length costs nothing.

import type { Counterexample } from "../../shared/protocol";
import { element } from "../page";
import { Lanes } from "./lanes";
import { drawEnding, drawRow } from "./rows";
import "./chart.css";

const ROW_HEIGHT = 34;
const SPARE_ROWS = 10;

export interface ChartEvents {
  onSelect: (step: number, part: number) => void;
  onOpen: () => void;
}

export class Chart {
  readonly root = element("div", "chart");
  private readonly head = element("div", "head");
  private readonly lifelines = element("div", "lifelines");
  private readonly body = element("div", "steps");
  private readonly foot = element("div", "foot");
  private readonly rows = new Map<number, HTMLElement>();
  private shown: { run: Counterexample; lanes: Lanes } | undefined;
  private marked = new Set<number>();
  private current = 0;

  constructor(private readonly events: ChartEvents) {
    const { root, head, body, foot } = this;
    root.append(element("div", "sheet", head, body, foot));
    root.tabIndex = 0;
    root.role = "listbox";
    root.ariaLabel = "Steps of the counterexample";
    root.style.setProperty("--row-height", `${ROW_HEIGHT}px`);
    head.ariaHidden = "true";
    root.addEventListener("scroll", this.draw.bind(this));
    root.addEventListener("keydown", this.onKey.bind(this));
    body.addEventListener("click", this.onClick.bind(this));
    body.addEventListener("dblclick", events.onOpen);
    new ResizeObserver(this.draw.bind(this)).observe(root);
  }

  show(run: Counterexample): void {
    const lanes = new Lanes(run);
    this.shown = { run, lanes };
    const sizes = {
      "--lanes": lanes.all.length,
      "--rows": run.steps.length + 1,
      "--digits": String(run.steps.length).length,
      "--lane-width": lanes.width,
      "--changes-width": lanes.changesWidth,
    };
    for (const [name, value] of Object.entries(sizes)) {
      this.root.style.setProperty(name, String(value));
    }
    const kind = (process: number | null) => (process === null ? "buffer" : "process");
    const names = lanes.all.map(({ name, process }) =>
      Object.assign(element("span", kind(process), name), { title: `${kind(process)} ${name}` }),
    );
    this.head.replaceChildren(
      element("div", "number"),
      element("div", "lanes", ...names),
      element("div", "changes", "Changes"),
    );
    this.lifelines.replaceChildren(...lanes.all.map((lane) => element("span", kind(lane.process))));
    this.body.replaceChildren(this.lifelines);
    this.foot.replaceChildren(drawEnding(run));
    this.rows.clear();
    this.marked.clear();
    this.draw();
  }

  get step(): number {
    return this.current;
  }

  setStep(step: number): void {
    this.current = step;
    this.scrollTo(step);
  }

  /** Moves as the editor does: the step after the last is the loop's first. */
  move(by: 1 | -1): void {
    const run = this.shown?.run;
    const wraps = by > 0 && this.current === run?.steps.length;
    this.select(wraps && run.loop !== null ? run.loop + 1 : this.current + by);
  }

  /** Marks the steps that take one of these transitions, and brings the nearest into sight. */
  mark(transitions: number[]): void {
    const steps = (this.shown?.run.steps ?? []).flatMap((step, index) =>
      step.transitions?.some((it) => transitions.includes(it)) ? [index + 1] : [],
    );
    this.marked = new Set(steps);
    const distance = (step: number) => Math.abs(step - this.current);
    if (steps.length > 0) {
      this.scrollTo(steps.reduce((best, step) => (distance(step) < distance(best) ? step : best)));
    } else {
      this.draw();
    }
  }

  private select(step: number, part = 0): void {
    this.setStep(Math.max(0, Math.min(step, this.shown?.run.steps.length ?? 0)));
    this.events.onSelect(this.current, part);
  }

  private get height(): number {
    return this.root.clientHeight - this.head.offsetHeight;
  }

  private scrollTo(step: number): void {
    // One more row stays in sight on each side, and so does the ending.
    const [above, below] = [(step - 1) * ROW_HEIGHT, (step + 2) * ROW_HEIGHT - this.height];
    this.root.scrollTop = Math.min(Math.max(this.root.scrollTop, below), above);
    this.draw();
    this.scrollSidewaysTo(this.rows.get(step));
  }

  private scrollSidewaysTo(row: HTMLElement | undefined): void {
    const [stop, left, right] = [".stop", ".number", ".changes"].map((part) =>
      row?.querySelector(part)?.getBoundingClientRect(),
    );
    if (stop && left && right && (stop.left < left.right || stop.right > right.left)) {
      this.root.scrollLeft += (stop.left + stop.right - left.right - right.left) / 2;
    }
  }

  private draw(): void {
    if (!this.shown) {
      return;
    }
    const { run, lanes } = this.shown;
    const top = this.root.scrollTop;
    const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - SPARE_ROWS);
    const last = Math.min(
      run.steps.length,
      Math.ceil((top + this.height) / ROW_HEIGHT) + SPARE_ROWS,
    );
    for (const [step, row] of this.rows) {
      if (step < first || step > last) {
        row.remove();
        this.rows.delete(step);
      }
    }
    for (let step = first; step <= last; step++) {
      const row = this.rows.get(step) ?? this.addRow(drawRow(run, lanes, step), step);
      row.ariaSelected = String(step === this.current);
      row.ariaSetSize = String(run.steps.length + 1);
      row.classList.toggle("marked", this.marked.has(step));
    }
    this.root.setAttribute("aria-activedescendant", `step-${this.current}`);
  }

  private addRow(row: HTMLElement, step: number): HTMLElement {
    row.id = `step-${step}`;
    row.role = "option";
    row.ariaPosInSet = String(step + 1);
    row.dataset.step = String(step);
    row.style.top = `${step * ROW_HEIGHT}px`;
    this.rows.set(step, row);
    return this.body.appendChild(row);
  }

  private onClick({ target }: MouseEvent): void {
    const data = (selector: string) =>
      target instanceof Element ? target.closest<HTMLElement>(selector)?.dataset : undefined;
    const step = data(".row")?.step;
    if (step !== undefined) {
      this.select(Number(step), Number(data(".stop")?.part ?? 0));
    }
  }

  private onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) {
      return;
    }
    const page = Math.max(1, Math.floor(this.height / ROW_HEIGHT) - 1);
    const loop = this.shown?.run.loop ?? null;
    const targets: Record<string, number> = {
      ArrowUp: this.current - 1,
      ArrowDown: this.current + 1,
      PageUp: this.current - page,
      PageDown: this.current + page,
      Home: 0,
      End: Infinity,
      l: loop === null ? this.current : loop + 1,
    };
    const target = targets[event.key];
    if (target !== undefined) {
      event.preventDefault();
      this.select(target);
    } else if (event.key === "Enter") {
      this.events.onOpen();
    }
  }
}
