// Standard error, and the error that ends a command without a stack.

import { printable } from "../ingest/output/escape.ts";
import { OutputError, writeAll } from "../node/output.ts";

export { writeOut } from "../node/output.ts";

/** A mistake of the user's, or of their input. The exit code is 2. */
export class UserError extends Error {}

export function writeErr(text: string): void {
  try {
    writeAll(2, text);
  } catch (error) {
    // There is nowhere left to say so, and the exit code still tells.
    if (!(error instanceof OutputError)) throw error;
  }
}

let hasStatus = false;

/** Replaces the terminal's last line, which the next message, or an empty status, wipes. */
export function showStatus(text: string): void {
  if (hasStatus || text) writeErr(`\r\x1b[K${text}`);
  hasStatus = text !== "";
}

/** Writes one line to standard error. */
export function warn(message: string): void {
  showStatus("");
  writeErr(`${printable(message)}\n`);
}
