// The description of a text line that the kernel runs. Detection and --log-format both compile to it.

import type { Meaning } from "../../slots.ts";

/** A run of printable ASCII, and then a literal. */
export interface Step {
  /** The bytes that end the run. Without them there is no run. */
  stops?: string | undefined;
  literal: string;
  meaning?: Meaning | undefined;
  /** The traits that matter, and which of them the run must have. */
  asked?: number;
  traits?: number;
  /** Flags of a step, as in scanner/memory.ts. */
  flags?: number;
}

export interface Layout {
  steps: Step[];
  /** FOR_SIGNED, FOR_UNSIGNED or both. */
  use: number;
}
