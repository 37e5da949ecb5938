// Tells a dump from the other kinds of text.

import { latin1 } from "../../bytes.ts";
import { prefixEnds, withoutColours } from "../../framing/prefixes.ts";
import { isQuoted } from "../../framing/quoted.ts";
import { isErrorLine } from "../log/client-text.ts";
import { FIELD_LINE, findStatusLine, LINK_LIKE, splitCurlLine, trimReturns, USUAL_FIELD } from "./lines.ts";
import { COMMAND, REQUEST_LINE, WGET_REQUEST } from "./requests.ts";

/** The file starts as a dump. */
const SURE = 80;
/** A dump after other text, as in a CI log. It outbids a log, but not a table, whose cells may hold heads. */
const LATE = 62;
/** A dump after the lines of a log. */
const STRAY = 15;

/** Spares a log the look at each line. */
const ANY_SIGN = /HTTP\/\d(?:\.\d)?(?: +\d{3}|[ \r]*$|#015)|-- +[(h]|< link:/im;
const TOOL_LINE = /^(?:[{}] \[\d|\r| {2}% Total| +Dload|[\d:.]+ [{}] \[)/;
const ACCESS_LINE = /\sHTTP\/\d[^ ]*"?[ \t]\d/;
/** Markup, a JSON object, or the opening of a CSV cell. */
const OTHER_FORMAT = /^\s*(?:<\S|\[?\{\s*")|(?:^|[,;\t|])"[^"]*$/;
const MAX_TITLE_LINES = 40;

/** A file of nothing but `Link:` lines is a file of values. */
function startsWithFields(text: string): boolean {
  const start = text.replace(/^[\r\n]+/, "");
  if (!FIELD_LINE.test(start)) return false;
  const lines = start.split("\n").map(trimReturns);
  const blank = lines.indexOf("");
  const block = lines.slice(0, blank < 0 ? undefined : blank).filter((line) => !/^[ \t]/.test(line));
  // The last line of the head may be cut.
  if (blank < 0 && block.length > 2) block.pop();
  if (!block.every((line) => FIELD_LINE.test(line))) return false;
  const others = block.filter((line) => !/^link[ \t]*:/i.test(line));
  return others.some((line) => USUAL_FIELD.test(line)) || (others.length > 0 && others.length < block.length);
}

function isSignOfDump(line: string): boolean {
  if (findStatusLine(line)?.isGlued === false || WGET_REQUEST.test(line)) return true;
  const [mark, rest = ""] = splitCurlLine(line) ?? [];
  return mark === ">" ? REQUEST_LINE.test(rest) : mark === "<" && /^link:/i.test(rest);
}

export function bidForDump(head: Uint8Array): number {
  const text = withoutColours(latin1(head));
  const fallback = startsWithFields(text) ? SURE : 0;
  if (!ANY_SIGN.test(text)) return fallback;
  let bid = SURE;
  let others = 0;
  for (const whole of text.split("\n")) {
    const line = whole.slice(prefixEnds(whole).at(-1)).trimEnd().replace(/#015$/, "");
    if (isSignOfDump(line)) return Math.max(bid, fallback);
    if (line === "" || splitCurlLine(line) || TOOL_LINE.test(line) || COMMAND.test(line)) continue;
    // A request may have any body.
    if (REQUEST_LINE.test(line) && others === 0 && /^HTTP\/\d(?:\.\d)? \d{3}/m.test(text)) return SURE;
    // A client may have cut an error line inside its quotes, and have written the lines after it.
    if (ACCESS_LINE.test(line) || LINK_LIKE.test(line) || (isQuoted(line, line.length) && isErrorLine(line)))
      bid = STRAY;
    else if (OTHER_FORMAT.test(line) || ++others > MAX_TITLE_LINES) bid = Math.min(bid, LATE);
  }
  return fallback;
}
