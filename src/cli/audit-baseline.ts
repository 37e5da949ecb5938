// A baseline is earlier output of `linkwire audit --json`. Users store it, so whatever was written once must stay readable.

import { readFileSync } from "node:fs";
import type { Group } from "../audit/findings.ts";
import { UserError } from "./io.ts";

const keyOf = (code: string, href: string | null): string => JSON.stringify([code, href]);

function readText(path: string): string {
  try {
    const bytes = readFileSync(path);
    // Windows PowerShell writes UTF-16 for ">".
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UserError(`the baseline ${path} cannot be read: ${code === "ENOENT" ? "no such file" : message}`);
  }
}

function parseOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** One row on each line. A formatter may have made them an array, or spread a lone row over many lines. */
function rowsOf(text: string): [place: string, row: unknown][] {
  const whole = parseOrNull(text);
  if (whole !== null) return [whole].flat().map((row, index) => [`entry ${index + 1}`, row]);
  return text.split("\n").flatMap((line, index) => (line.trim() ? [[`line ${index + 1}`, parseOrNull(line)]] : []));
}

/** Returns a function that tells whether a finding is known. Only `code` and `href` are read, and any code will do. */
export function readBaseline(path: string): (group: Group) => boolean {
  const known = new Set<string>();
  for (const [place, row] of rowsOf(readText(path))) {
    const { code, href } = (row ?? {}) as Record<string, unknown>;
    if (typeof code !== "string" || (typeof href !== "string" && href !== null))
      throw new UserError(
        `${place} of the baseline ${path} is no finding with a code and an href; make it with "linkwire audit --json"`,
      );
    known.add(keyOf(code, href));
  }
  // The targets past the limit have no name, so any of them may be new.
  return ({ code, href, isRest }) => !isRest && known.has(keyOf(code, href));
}
