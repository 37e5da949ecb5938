// The kinds of line in the dumps of curl and wget. Lines have one character for each byte, and no line end.

import { replaceAll } from "../../../engine/text.ts";

/** Heads as they were sent, marked by `curl -v`, indented by `wget -S`, framed by `wget -d`, or without a status line. */
export type Style = "raw" | "curl" | "wget" | "wget -d" | "plain";

export const FIELD_LINE = /^(:?[A-Za-z][\w!#$%&'*+.^`|~-]*)[ \t]*:(?!\/\/)/;

/** A whole head as it was sent, without a fold or anything else that needs a closer look. */
export const PLAIN_HEAD = /HTTP\/\d(?:\.\d)? [1-9]\d\d(?: [\w ]{0,60})?\r?\n(?:[A-Za-z][\w-]*: [ -~]*\r?\n)+\r?\n/y;

export const USUAL_FIELD = /^(?::status|content-(?:type|length)|date|server|cache-control|etag|vary|location)[ \t]*:/i;
/** The field's name before a target, or a target before a parameter, also with JSON's or HTML's escapes. */
export const LINK_LIKE = /\blink: *<|(?:>|\\u003e|&gt;) {0,3}; {0,3}rel\b/i;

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
  return replaceAll(value, /\\([0-3][0-7]{2}|[\\abfnrtv])/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
}

/** A CR LF that was converted once more has two CRs. */
export function trimReturns(line: string): string {
  let end = line.length;
  while (line.charCodeAt(end - 1) === 0x0d) end--;
  return line.slice(0, end);
}
