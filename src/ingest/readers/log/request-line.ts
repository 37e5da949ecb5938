// Finds the request line among the parts of a text line, and what the common log format puts after it.

import { plainName } from "../names.ts";
import type { Split } from "./columns.ts";
import { CLIENT_NAME } from "./json-keys.ts";
import { type Part, TextLine } from "./text-parts.ts";
import { IS_BLANK, IS_CODE, IS_REQUEST, IS_SIZE, IS_TIME } from "./trait-bits.ts";

export interface SplitLine extends Split {
  /** The word that directly follows the request. */
  readonly code: Part | undefined;
  /** The quoted fields that directly follow `"request" status size`. */
  readonly tail: readonly Part[];
}

/** What follows a quoted part, if that is taken for the request. */
function after(line: TextLine, request: Part): SplitLine & { isCommon: boolean } {
  const { parts } = line;
  let at = parts.indexOf(request) + 2;
  const words = line.wordsOf(parts[at - 1]);
  const [first, size] = words;
  const follows = first !== undefined && line.between(request, first) === '" ';
  const code = follows && first.is(IS_CODE) ? first : undefined;
  const hasCode = follows && (code !== undefined || first.is(IS_BLANK));
  const isCommon = hasCode && size !== undefined && line.between(first, size) === " " && size.is(IS_SIZE);
  const tail: Part[] = [];
  if (isCommon && words.length === 2 && line.between(size, parts[at]) === ' "') {
    do tail.push(parts[at]);
    while (parts[++at]?.kind === "quoted" && line.between(parts[at - 1], parts[at]) === '" "');
  }
  return { line, request, code, tail, isCommon };
}

const isClients = ({ label = "" }: Part): boolean =>
  !/^req(?:uest)?$/i.test(label) && CLIENT_NAME.test(plainName(label));

/** A client may send anything for a request line, and a request line for a header. So the place decides. */
export function splitLine(text: string): SplitLine {
  const line = new TextLine(text);
  const { parts, quoted } = line;
  const [first] = quoted;
  if (first && first === parts[1] && !first.label && !first.is(IS_REQUEST)) {
    const odd = after(line, first);
    if (odd.isCommon) line.hasNoLayout("no request line");
    if (odd.isCommon && parts[0].raw.endsWith("]")) return odd;
  }
  let found: SplitLine = { line, request: undefined, code: undefined, tail: [] };
  for (const part of quoted) {
    if (!part.is(IS_REQUEST) || isClients(part)) continue;
    const next = after(line, part);
    if (next.code) return next;
    if (!found.request) found = next;
  }
  return found;
}

/** Whether a line end was lost: a second request follows, with its own status or after its own time. */
export function isGlued({ line, request, code, tail }: SplitLine): boolean {
  const others = line.quoted.filter(
    (part) => part !== request && !tail.includes(part) && !part.label && part.is(IS_REQUEST),
  );
  if (others.length === 0 || !request) return false;
  line.hasNoLayout("a second request line");
  const times = line.parts.flatMap((part) => line.wordsOf(part)).filter((word) => word.is(IS_TIME));
  return others.slice(0, 4).some((other) => {
    const hasTime =
      times[0]?.start < request.start && times.some(({ start }) => start > request.end && start < other.start);
    return other.raw !== request.raw && other.raw.includes(" HTTP/") && (hasTime || (code && after(line, other).code));
  });
}
