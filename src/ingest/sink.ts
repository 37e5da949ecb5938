// A sink only receives. It says what it needs, and the scanner or the TypeScript path supplies that.

import type { Problem } from "../engine/problems.ts";
import type { Field, Row } from "./fields.ts";
import type { Outcome } from "./outcome.ts";
import type { FieldRecord } from "./reader.ts";
import type { Template } from "./scanner/program.ts";

/** A record that is within the limits on time, after its links. */
export interface Visit {
  record: FieldRecord;
  /** Its fields of the response are set. */
  row: Row;
  /** Where its value starts, if that comes in parts. */
  offset: number;
  /** Only for a sink that keeps text. */
  problems: readonly Problem[];
  /** Whether the filters keep it: there are none, or one of its links passes them. */
  isMatch: boolean;
}

export interface Sink<Result = unknown> {
  /** The fields that it reads. */
  readonly fields: readonly Field[];
  /** Whether responses without a Link field count too. Conditions on the response then choose among them. */
  readonly takesEveryResponse?: boolean;
  /** Whether it holds on to the text of rows. */
  readonly keepsText?: boolean;

  /** Each link that passes the filters. The row is valid only during the call. */
  link?(row: Row): void;
  record?(visit: Visit): void;

  /** With `rows`, the template of a row; with `count`, that of each grouping's key. */
  templates?(file: string): (Template | undefined)[];
  /** Rows that the scanner wrote, in their place among the calls above. Valid only during the call. */
  rows?(bytes: Uint8Array): void;
  /** Links that the scanner counted. `kind` is that of a count entry in scanner/memory.ts. The name is valid only during the call. */
  count?(kind: number, name: Uint8Array, count: number): void;
  /** For a sink that looks for findings: the answer to ASK_LINK. It then misses the records that surely have none. */
  judgeLink?(rest: string): number;

  flush?(): void;
  endFile?(outcome: Outcome): void;
  finish(): Result;
}

/** A problem's message, with its offset counted from the start of a value that comes in parts. */
export function atOffset({ message, offset }: Pick<Problem, "message" | "offset">, start: number): string {
  return start === 0 ? message : message.replace(`at offset ${offset}`, `at offset ${start + offset}`);
}
