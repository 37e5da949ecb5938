// The kinds of line in the dumps of curl and wget. Lines have one character for each byte, and no line end.

import { asBuffer } from "../../chunks.ts";
import { COMMAND, REQUEST_LINE, WGET_REQUEST } from "./requests.ts";

/** Heads as they were sent, marked by `curl -v`, indented by wget, or fields without a status line. */
export type Style = "raw" | "curl" | "wget" | "plain";

export const FIELD_LINE = /^(:?[A-Za-z][\w!#$%&'*+.^`|~-]*)[ \t]*:(?!\/\/)/;

/** After the progress meter, or the time and ids of `--trace-time` and `--trace-ids`. */
const CURL_LINE = /^(?:\r[\r \d.:kMGTPdh-]*|\d\d:\d\d:\d\d\.\d+ )?(?:\[[\dx]+-[\dx]+\] )?([<>*])(?: |$)/;

/** The mark that `curl -v` puts before a line, and the rest. */
export function splitCurlLine(line: string): [mark: string, text: string] | undefined {
  const found = CURL_LINE.exec(line);
  return found ? [found[1], line.slice(found[0].length)] : undefined;
}

export interface StatusLine {
  style: Style;
  status: number;
  /** How many spaces wget, or a paste, has put before each line. */
  indent: number;
  /** Whether it follows other text on its line, as after a body that has no last newline. */
  isGlued: boolean;
}

export function findStatusLine(line: string): StatusLine | undefined {
  const at = line.lastIndexOf("HTTP/");
  const code = at < 0 ? undefined : /^HTTP\/\d(?:\.\d)? +([1-9]\d\d)(?: [^"<>]{0,200})?$/.exec(line.slice(at))?.[1];
  if (code === undefined) return undefined;
  const before = line.slice(0, at);
  const status = Number(code);
  if (before.endsWith("< ")) return { style: "curl", status, indent: 0, isGlued: splitCurlLine(before)?.[1] !== "" };
  if (/^[ \t]+$/.test(before)) return { style: "wget", status, indent: at, isGlued: false };
  if (before.endsWith(" ")) return undefined;
  return { style: "raw", status, indent: 0, isGlued: !/^(?:\r[\r \d.:kMGTPdh-]*|\xef\xbb\xbf)?$/.test(before) };
}

const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** wget doubles backslashes, and writes what its locale cannot print in octal. */
export function unescapeWget(value: string): string {
  return value.replace(/\\([0-3][0-7]{2}|[\\abfnrtv])/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
}

const TOOL_LINE = /^(?:[{}] \[\d|\r| {2}% Total| +Dload|[\d:.]+ [{}] \[)/;
/** A Link value, a JSON object, a line of an access log, or the opening of a CSV cell that holds a head. */
const OTHER_FORMAT = /^\s*(?:<\S|\[?\{\s*")|\sHTTP\/\d[^ ]*"? \d|(?:^|[,;\t|])"[^"]*$/;
const USUAL_FIELD = /^(?::status|content-(?:type|length)|date|server|cache-control|etag|vary|location)[ \t]*:/i;
const MAX_OTHER_LINES = 40;

/** A file of nothing but `Link:` lines is a file of values. */
function startsWithFields(lines: readonly string[]): boolean {
  const blank = lines.indexOf("");
  const block = lines.slice(0, blank < 0 ? undefined : blank).filter((line, at) => at === 0 || !/^[ \t]/.test(line));
  // The last line of the sample may be cut.
  if (blank < 0 && block.length > 2) block.pop();
  if (!block.every((line) => FIELD_LINE.test(line))) return false;
  const others = block.filter((line) => !/^link[ \t]*:/i.test(line));
  if (others.some((line) => USUAL_FIELD.test(line))) return true;
  return others.length > 0 && others.length < block.length;
}

export function looksLikeDump(head: Uint8Array): boolean {
  const text = asBuffer(head).toString("latin1");
  const lines = text.split("\n").map((line) => trimReturns(line));
  let others = 0;
  for (const line of lines) {
    const status = findStatusLine(line);
    if (status && !status.isGlued) return true;
    const [mark, rest] = splitCurlLine(line) ?? [];
    if (WGET_REQUEST.test(line) || (mark === ">" && REQUEST_LINE.test(rest ?? ""))) return true;
    if (mark === "<" && /^link:/i.test(rest ?? "")) return true;
    if (mark || line === "" || TOOL_LINE.test(line) || COMMAND.test(line)) continue;
    // A request may have any body.
    if (REQUEST_LINE.test(line) && others === 0) return /^HTTP\/\d(?:\.\d)? \d{3}/m.test(text);
    if (OTHER_FORMAT.test(line) || ++others > MAX_OTHER_LINES) break;
  }
  const first = lines.findIndex((line) => line !== "");
  return first >= 0 && startsWithFields(lines.slice(first));
}

/** A CR LF that was converted once more has two CRs. */
export function trimReturns(line: string): string {
  let end = line.length;
  while (line.charCodeAt(end - 1) === 0x0d) end--;
  return line.slice(0, end);
}
