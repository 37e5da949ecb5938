// A sink only receives. It says what it reads, accepts links and records, and gives a snapshot of its result.

import type { Auditor } from "../audit/auditor.ts";
import type { Problem } from "../engine/problems.ts";
import type { Linter } from "../link/validate/validate.ts";
import type { Field, Row } from "./fields.ts";
import type { Outcome } from "./outcome.ts";

/** A record that is within the limits on time, after its links. */
export interface Visit {
  /** Of this, only `exchange` and `source` are set. */
  row: Row;
  /** Where its value starts, if that comes in parts. */
  offset: number;
  /** Only for a sink that keeps text. */
  problems: readonly Problem[];
  /** Whether the filters keep it: there are none, or one of its links passes them. */
  isMatch: boolean;
  /** Set if the sink's linter surely finds nothing in it. */
  isClean?: boolean;
}

export interface Sink<Snapshot = unknown> {
  /** The fields that it reads. */
  readonly fields: readonly Field[];
  /** Whether responses without a Link field count too. Conditions on the response then choose among them. */
  readonly takesEveryResponse?: boolean;
  /** Whether those include interim responses, such as a 103. */
  readonly takesInterim?: boolean;
  /** Set if `record` gives every response to this audit, whatever the filters say, and with its page and size. */
  readonly auditor?: Auditor;
  /** Set if `record` has no other use for a record in which none of these rules finds anything. */
  readonly linter?: Linter;
  /** Whether it holds on to the text of rows. */
  readonly keepsText?: boolean;

  /** Each link that passes the filters. The row is valid only during the call. */
  link?(row: Row): void;
  record?(visit: Visit): void;

  flush?(): void;
  endFile?(outcome: Outcome): void;
  /** Its result so far, as plain data. Those of several threads can be merged. */
  snapshot(): Snapshot;
}

/** A problem's message, with its offset counted from the start of a value that comes in parts. */
export function atOffset({ message, offset }: Pick<Problem, "message" | "offset">, start: number): string {
  return start === 0 ? message : message.replace(`at offset ${offset}`, `at offset ${start + offset}`);
}
