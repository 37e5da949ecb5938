// The exit codes, and what is said of an error that ends a command.

import { CommanderError } from "commander";
import { causeOf } from "../node/errors.ts";
import { OutputError } from "../node/output.ts";
import { UserError, warn, writeErr } from "./io.ts";

/** The input has errors. A fault of ours, or of the machine, must not end with this. */
const FOUND_ERRORS = 1;
const FAILED = 2;

/** What a command that ran to its end came to. */
export interface Verdict {
  /** Records or files that could not be read. */
  unread?: number;
  errors?: number;
  /** Warnings, or problems that were repaired. They count as errors under `--strict`. */
  warnings?: number;
}

/** Sets the exit code. Of several verdicts, the worst holds. */
export function conclude({ unread = 0, errors = 0, warnings = 0 }: Verdict, flags: { strict?: boolean } = {}): void {
  if (unread > 0) process.exitCode = FAILED;
  else if (errors > 0 || (flags.strict && warnings > 0)) process.exitCode ??= FOUND_ERRORS;
}

/** What to say if the error tells that the process has run out of something. */
function shortageOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const { code = "" } = error as NodeJS.ErrnoException;
  if (/^E[MN]FILE$/.test(code)) return causeOf(error);
  const isOutOfMemory =
    /^(?:ENOMEM|ERR_WORKER_OUT_OF_MEMORY|ERR_MEMORY_ALLOCATION_FAILED)$/.test(code) ||
    (error.name === "RangeError" && /allocat|out of memory/i.test(error.message));
  return isOutOfMemory ? "out of memory; raise the limit, such as that of ulimit -v, or lower --jobs" : undefined;
}

export function fail(error: unknown): void {
  if (error instanceof OutputError && error.isClosedPipe) return;
  // Commander has said what is wrong, or has shown the help or the version.
  if (error instanceof CommanderError && error.exitCode === 0) return;
  const cause = error instanceof UserError || error instanceof OutputError ? error.message : shortageOf(error);
  if (cause !== undefined) warn(`linkwire: ${cause}`);
  else if (!(error instanceof CommanderError)) writeErr(`${error instanceof Error ? error.stack : error}\n`);
  process.exitCode = FAILED;
}
