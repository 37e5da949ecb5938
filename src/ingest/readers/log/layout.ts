// The description of a text line. Inference and --log-format both come to one, and the scanner can run it.

import type { Meaning } from "../../record/slots.ts";
import type { KeyMeanings } from "./json-keys.ts";

/** A run of printable ASCII, and then a literal. */
export interface Step {
  /** The bytes that end the run. Without them there is no run. */
  stops?: string | undefined;
  literal: string;
  meaning?: Meaning | undefined;
  /** The traits that matter, and which of them the run must have. */
  asked?: number;
  traits?: number;
  isRequired?: boolean;
  /** For a Link field in which "+" stands for a space. */
  hasPlusSigns?: boolean;
  /** What is no part of the value where it ends the run: the "-" of an empty query, or the port 80 or 443. */
  trims?: "dash" | "port" | undefined;
}

export interface Layout {
  steps: Step[];
  /** Whether it is for lines with a sign of a link, for those without, or for both. */
  lines: "with link" | "without link" | "all";
}

/** What a shortcut must know to read a file's lines as their parser does. */
export interface LineRules {
  /** `values`: each line is a Link value. `mostly values`: unless it is plainly a log's. */
  readonly expected: "values" | "mostly values" | "log";
  /** Whether a JSON record may matter though it shows no sign of a link. */
  readonly parsesAll: boolean;
  /** The layouts that the user or the file has declared, if any. Text lines are then read by no others. */
  readonly format: { readonly layouts: readonly Layout[]; readonly isJson: boolean } | undefined;
  /** What inference came to for the last line: its layout, or why it has none. */
  readonly inferred: Layout | string | undefined;
  readonly meaningOf: KeyMeanings;
}

/** A faster way through lines, with the results that their parser would give. */
export interface LineShortcut {
  /**
   * Reads whole lines of at most 256 KiB together; the last may lack its line feed. `slowly` takes those that it
   * hands back, and tells whether it may go on. Returns how far it came.
   */
  read(
    rules: LineRules,
    lines: Uint8Array,
    linesBefore: number,
    slowly: (number: number, line: Uint8Array) => boolean,
  ): { lines: number; bytes: number };
  /** Reads one line from inside a wrapper, and tells if it gave a record. If not, it has called `slowly`. */
  readWrapped(rules: LineRules, line: string, number: number, slowly: () => void): boolean;
  /** Hears of a line that is not offered to it. */
  bypass(reason: "a partial line" | "a long line"): void;
}
