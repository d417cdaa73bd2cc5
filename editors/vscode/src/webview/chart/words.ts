// The texts of the chart.

import type { Binding, Message, Step } from "../../shared/protocol";
import { element } from "../page";

/** A buffer's lane already names its channel. */
export function messageLabel({ channel, values, from, to }: Message): string {
  const payload = values.join(", ");
  if (from === null || to === null) {
    return payload;
  }
  return payload ? `${channel}(${payload})` : channel;
}

/** A mid-run input is told even when it leaves its variable as it was. */
export function changeLabels({ inputs = [], changes = [] }: Step): string[] {
  const show = ({ name, value }: Binding) => `${name} = ${value}`;
  const chosen = inputs.map(show);
  const others = changes.map(show).filter((change) => !chosen.includes(change));
  return [...chosen.map((input) => `input ${input}`), ...others];
}

/** The server quotes names and expressions in backticks. */
export function drawSentence(text: string): HTMLElement {
  const parts = text
    .split("`")
    .map((part, index) => element(index % 2 ? "code" : "span", "", ...unbroken(part)));
  return element("p", "", ...parts);
}

/** A browser would end a line at the hyphen of `P->x`. */
function unbroken(text: string): (Node | string)[] {
  return text
    .split(/(\S->\S)/)
    .map((part, index) => (index % 2 ? element("span", "unbroken", part) : part));
}
