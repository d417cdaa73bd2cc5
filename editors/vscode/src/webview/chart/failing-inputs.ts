// Says which inputs fail, and asks for the counterexample of any of them.

import type { FailingInputs } from "../../shared/protocol";
import { button, element } from "../page";

export class InputChooser {
  private readonly sentence = element("p", "");
  private readonly field = element("input", "");
  private readonly examples = element("datalist", "");
  readonly root: HTMLElement;

  constructor(onChoose: (inputs: string) => void) {
    const choose = () => {
      onChoose(this.field.value.trim() || this.field.placeholder);
    };
    this.examples.id = "failing-examples";
    this.field.setAttribute("list", this.examples.id);
    this.field.ariaLabel = "Inputs to show the counterexample for";
    this.field.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") {
        choose();
      }
    });
    const show = button("Show", "Show the counterexample for these inputs", choose);
    this.root = element("div", "failing", this.sentence, this.field, this.examples, show);
  }

  show(failing: FailingInputs | null): void {
    this.root.hidden = !failing;
    this.sentence.textContent = failing ? `It ${failing.sentence}.` : "";
    const examples = failing?.examples ?? [];
    this.field.placeholder = examples.at(-1) ?? "";
    this.examples.replaceChildren(...examples.map((inputs) => new Option(inputs)));
  }
}
