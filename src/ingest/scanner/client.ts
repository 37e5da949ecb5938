import type { Problem, ProblemCode } from "../../engine/problems.ts";
import type { Condition } from "../conditions.ts";
import type { Job } from "../job.ts";
import type { Outcome } from "../outcome.ts";
import type { Recorder } from "../reader.ts";
import type { Draft } from "../record/exchange.ts";
import type { Sink } from "../sink.ts";

/** Where the scanner's results go. */
export interface ScannerClient extends Recorder {
  readonly job: Job;
  readonly sink: Sink;
  readonly conditions: readonly Condition[];
  readonly file: string;
  readonly outcome: Outcome;
  /** Whether it still wants the places of problems, which the kernel does not record. */
  readonly wantsPlaces: boolean;
  /** Whether it has yet to tell the user that the base overrides a host. */
  readonly wantsOverride: boolean;
  show(record: number, values: readonly string[], draft: Draft, isMatch: boolean, isClean: boolean): void;
  overridesHost(host: string): boolean;
  addProblems(record: number, problems: readonly Problem[]): void;
  countProblems(code: ProblemCode, count: number): void;
}
