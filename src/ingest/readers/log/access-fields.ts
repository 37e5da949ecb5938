// Splits a line of an access log into fields, without knowing its format.

import { type Escapes, escapesOf, findClosingQuote, findLinksEnd } from "./access-text.ts";

export interface Field {
  text: string;
  /** `between` is whatever stands between the other kinds. */
  kind: "quoted" | "capture" | "unquoted" | "between";
  escapes: Escapes;
  /** For a quoted field, its place among those. For a capture, its group's place. Else where it starts. */
  index: number;
  isCut?: boolean;
}

const OPENER = /(?<![^\s=:,;|[('])["{<]/g;
const CLOSERS: Record<string, string> = { "\t": "\t", "[": "]", "(": ")", "'": "'" };

/** HAProxy's captured headers, `a|b`. */
function captures(text: string, index: number): Field[] {
  return text.split("|").map((capture) => ({ text: capture, kind: "capture", escapes: "hash", index }));
}

/** The closing quote of a field, also where the server did not escape the quotes of a Link value. */
function findFieldEnd(line: string, start: number): number {
  const close = findClosingQuote(line, start);
  if (line[start] !== "<" || line[close - 1] !== "=") return close;
  const end = findLinksEnd(line, start);
  return end > close && /^[;,]?(?:"|$)/.test(line.slice(end, end + 2)) ? findClosingQuote(line, end) : close;
}

function findUnquotedEnd(line: string, start: number): number {
  const end = findLinksEnd(line, start);
  const closer = CLOSERS[line[start - 1]];
  if (end === start || !closer) return end;
  if (closer !== "\t") return line[end - 1] === closer ? end - 1 : end;
  // In a log of tab-separated columns, even a malformed value has a plain end.
  const tab = line.indexOf("\t", end);
  return tab < 0 ? line.length : tab;
}

export function splitFields(line: string): Field[] {
  const fields: Field[] = [];
  let quoted = 0;
  let groups = 0;
  let done = 0;
  let brace = 0;
  const add = (start: number, next: number, added: Field[]): void => {
    fields.push({ text: line.slice(done, start), kind: "between", escapes: "backslash", index: 0 });
    for (const field of added) fields.push(field);
    OPENER.lastIndex = done = next;
  };

  OPENER.lastIndex = 0;
  for (let match = OPENER.exec(line); match; match = OPENER.exec(line)) {
    const { index: start, 0: opener } = match;
    if (opener === '"') {
      const end = findFieldEnd(line, start + 1);
      const text = line.slice(start + 1, end);
      const field: Field = {
        text,
        kind: "quoted",
        escapes: escapesOf(text),
        index: quoted++,
        isCut: end === line.length,
      };
      add(start, end + 1, text[0] === "{" && text.endsWith("}") ? captures(text.slice(1, -1), groups++) : [field]);
    } else if (opener === "{") {
      if (brace >= 0 && brace <= start) brace = line.indexOf("}", start);
      const end = brace < 0 ? line.length : brace;
      const group = captures(line.slice(start + 1, end), groups++);
      group[group.length - 1].isCut = brace < 0;
      add(start, end + 1, group);
    } else {
      const end = findUnquotedEnd(line, start);
      const text = line.slice(start, end);
      if (end > start) add(start, end, [{ text, kind: "unquoted", escapes: escapesOf(text), index: start }]);
    }
  }
  add(line.length, line.length, []);
  return fields;
}
