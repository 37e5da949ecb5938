// What collectors put before each line of a log.

import { replaceAll } from "../../engine/text.ts";
import { allOf } from "../producers/index.ts";

const MAX_PREFIXES = 4;
const MAX_PREFIX_LENGTH = 4096;
let anyPrefix: RegExp | undefined;

/** Where each of the line's prefixes ends, the outermost first. */
export function prefixEnds(line: string): number[] {
  anyPrefix ??= new RegExp(allOf("prefix").join("|"), "y");
  const start = line.slice(0, MAX_PREFIX_LENGTH);
  const ends: number[] = [];
  for (anyPrefix.lastIndex = 0; ends.length < MAX_PREFIXES && anyPrefix.test(start); ) ends.push(anyPrefix.lastIndex);
  return ends;
}

/** Drops a terminal's colour codes. */
export function withoutColours(line: string): string {
  return line.includes("\x1b") ? replaceAll(line, /\x1b\[[\d;]*[mK]/g, () => "") : line;
}
