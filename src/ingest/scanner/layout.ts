// The description of a text line that the kernel runs. Detection and --log-format both compile to it.

import type { Meaning } from "../slots.ts";

/** A run of printable ASCII, and then a literal. */
export interface Step {
  /** The bytes that end the run. Without them there is no run. */
  stops?: string | undefined;
  literal: string;
  meaning?: Meaning | undefined;
  /** The traits that matter, and which of them the run must have. */
  asked?: number;
  traits?: number;
  /** Flags of a step, as in memory.ts. */
  flags?: number;
}

export interface Layout {
  steps: Step[];
  /** FOR_SIGNED, FOR_UNSIGNED or both. */
  use: number;
}

/** What the kernel takes over from the parser of a file's lines. */
export interface LineRules {
  /** `values`: each line is a Link value. `mostly values`: unless it is plainly a log's. */
  readonly expected: "values" | "mostly values" | "log";
  /** Whether a JSON record may matter though it shows no sign of a link. */
  readonly parsesAll: boolean;
  readonly format: { readonly layouts: readonly Layout[]; readonly isJson: boolean } | undefined;
  meaningOf(scope: number, key: string): Meaning & { scope: number };
  /** Hears of each layout that the kernel may run, and with none that it must forget the others. */
  onLayout: ((layout: Layout | undefined) => void) | undefined;
}
