// What is written for people: colour, widths and numbers.

import { fstatSync } from "node:fs";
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

const STYLES = { bold: 1, dim: 2, red: 31, yellow: 33, cyan: 36 };

export type Paint = (style: keyof typeof STYLES, text: string) => string;

export function painter(terminal: Terminal | undefined): Paint {
  const hasColour = terminal?.isSmart && !process.env.NO_COLOR;
  return (style, text) => (hasColour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}

/** The columns that printable text takes. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide =
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/gu;
  return [...text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, "").replace(wide, "  ")].length;
}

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
