// What is written for people: colour, widths and numbers.

import { fstatSync } from "node:fs";
import { type Paint, paintIf, widthOf } from "../ingest/output/style.ts";
import { outputDescriptor } from "../node/output.ts";

export interface Terminal {
  readonly columns: number;
  /** Whether it takes control codes. */
  readonly isSmart: boolean;
}

/** The terminal behind standard output (1) or error (2), if there is one. */
export function terminalOf(fd: 1 | 2): Terminal | undefined {
  if (fd === 1 && outputDescriptor() !== 1) return undefined;
  // Asking Node first would open a stream, which costs time and makes a pipe non-blocking.
  if (!fstatSync(fd).isCharacterDevice()) return undefined;
  const stream = fd === 1 ? process.stdout : process.stderr;
  return stream.isTTY ? { columns: stream.columns || 80, isSmart: process.env.TERM !== "dumb" } : undefined;
}

export const hasColour = (terminal: Terminal | undefined): boolean =>
  terminal?.isSmart === true && !process.env.NO_COLOR;

export const painter = (terminal: Terminal | undefined): Paint => paintIf(hasColour(terminal));

export function pad(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}

/** By hand, because `toLocaleString` takes many milliseconds to start. */
export function grouped(count: number): string {
  return `${count}`.replace(/\B(?=(?:\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
