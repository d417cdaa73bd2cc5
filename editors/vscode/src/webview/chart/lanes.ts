// Which lanes a run has, and how wide they must be.

import type { Counterexample, Message } from "../../shared/protocol";
import { changeLabels, messageLabel } from "./words";

/** Widths, in characters. */
const LANE = { least: 8, most: 30, padding: 2 };
const CHANGES = { least: 12, most: 32 };

export interface Lane {
  name: string;
  /** The position of its process. A buffer's lane has none. */
  process: number | null;
}

export class Lanes {
  readonly all: Lane[];
  readonly width: number;
  readonly changesWidth: number;

  constructor({ processes, transitions, steps }: Counterexample) {
    this.all = processes.map(({ name }, process) => ({ name, process }));
    const messages = steps.flatMap(({ message }) => message ?? []);
    for (const { channel, from, to } of messages) {
      // A buffer stands after the first process to use it, which keeps most arrows short.
      if ((from === null || to === null) && this.ofBuffer(channel) < 0) {
        const after = Math.min(this.ofProcess(from ?? to) + 1, this.all.length - 1);
        this.all.splice(Math.max(after, 1), 0, { name: channel, process: null });
      }
    }
    const state = longest([
      ...processes.map((it) => it.initial),
      ...transitions.map((it) => it.to),
    ]);
    // Between two lifelines there must be room for a message, and half of each state at its ends.
    const between = steps.reduce((most, { message, transitions: taken = [] }) => {
      const halves = taken.map((index) => (transitions[index]?.to.length ?? 0) / 2 + 1);
      const label = message ? messageLabel(message).length : 0;
      return message
        ? Math.max(
            most,
            halves.reduce((sum, half) => sum + half, label),
          )
        : most;
    }, 0);
    const name = longest(this.all.map((lane) => lane.name));
    this.width = clamp(Math.max(name, state + 1, between) + LANE.padding, LANE);
    this.changesWidth = clamp(longest(steps.flatMap(changeLabels)), CHANGES);
  }

  ofProcess(process: number | null): number {
    return this.all.findIndex((lane) => lane.process === process);
  }

  /** The lanes where a message starts and ends. */
  ends({ channel, from, to }: Message): [number, number] {
    const lane = (end: number | null) =>
      end === null ? this.ofBuffer(channel) : this.ofProcess(end);
    return [lane(from), lane(to)];
  }

  private ofBuffer(channel: string): number {
    return this.all.findIndex(({ name, process }) => process === null && name === channel);
  }
}

function longest(texts: string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 0);
}

function clamp(value: number, { least, most }: { least: number; most: number }): number {
  return Math.min(Math.max(value, least), most);
}
