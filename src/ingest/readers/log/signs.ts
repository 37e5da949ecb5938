// The first look at a line, which is the only one for most. assembly/scanner/signs.ts skips the same lines.

import { allOf } from "../../producers/index.ts";

/** What every link that can give a row has. */
export const LINK_SIGN = /<|rel=/i;
/** That, or the start of JSON, or a byte of binary data. */
const TEXT_SIGN = /[<\0\x08]|rel=|\{[" ]/i;
export const JSON_LINK_SIGN = /<|rel=|\\u003c/i;

/** The end of a syslog priority such as `<134>`, which is no target; or 0. */
export function priorityEnd(line: string): number {
  return line[0] === "<" ? (/^<\d{1,3}>(?=[\dA-Z])/.exec(line)?.[0].length ?? 0) : 0;
}

/** A number after the "#" makes it a prefix. */
export const isComment = (line: string): boolean => line[0] === "#" && !/\d/.test(line.charAt(1));

/** Whether the line's first sign follows a tab that rsyslog has written as #011. */
export function followsEscapedTab(line: string): boolean {
  const text = line.slice(priorityEnd(line));
  const sign = text.search(LINK_SIGN);
  return sign > 0 && /#011"?<$/.test(text.slice(Math.max(0, sign - 5), sign + 1));
}

export const isQuietText = (line: string): boolean => !TEXT_SIGN.test(line.slice(priorityEnd(line)));

export function countOf(text: string, char: string): number {
  let count = 0;
  for (let at = text.indexOf(char); at >= 0; at = text.indexOf(char, at + 1)) count++;
  return count;
}

/** In a record whose keys are in capitals, these four bytes show a message that is a list of bytes, or `null`. */
export const RAW_MESSAGE_SIGNS = allOf("rawMessage").flatMap(({ key }) => [`${key.at(-1)}":[`, `${key.at(-1)}":n`]);

/** JSON that cannot name or hold the field is not parsed, if it looks whole. The kernel counts braces in one byte. */
export function isQuietJson(json: string): boolean {
  if (!json.startsWith('{"') || !json.endsWith("}") || /link/i.test(json) || JSON_LINK_SIGN.test(json)) return false;
  if (json[3] >= "A" && json[3] <= "_" && RAW_MESSAGE_SIGNS.some((sign) => json.includes(sign))) return false;
  return (countOf(json, "{") - countOf(json, "}")) % 256 === 0;
}

const VALUE_START = /^[\s,]*(?![\s,])(?:link:\s*)?(?:<(?!\d+>[^;])|&lt;|[^\s;"]+;\s*rel\s*=)/i;

export const startsValue = (line: string): boolean => VALUE_START.test(line);

/** A request line, or the time of the common log format. */
export const ACCESS_LINE = /(?:^|[\s"|])[A-Z]{3,7} \S+ HTTP\/\d|\[\d\d\/\w{3}\/\d{4}:/;

/** How error logs and applications mark a line. */
export const ERROR_LEVEL =
  /\[(?:\w+:)?(?:emerg|alert|crit|error|warn|warning|notice|debug)\]|\b(?:ERROR|WARN|WARNING|FATAL)\b|\b(?:error|warning): |level=(?:error|warn)|\] \d+#\d+: |\[\w+:(?:info|trace\d)\]|\b[EW]\d{4} \d\d:/;

/** Whether a Link value seems to stand anywhere in the text, in any escapes. */
export const holdsValue = (text: string): boolean => /(?:>|\\u003e|&gt;) ?;[^<>]{0,200}?rel(?:=|\\u003d)/i.test(text);

/** 2 for a field that is plainly a Link value, 1 for a lone target, 0 for anything else. */
export function linkScore(text: string): number {
  if (/^[ \t]*<[^<>]*>[ \t]*;/.test(text)) return 2;
  if (/^[ \t]*(?:<|&lt;|(?!\{)[^\s;]+;)/.test(text) && /[;\s>]rel=/i.test(text)) return 2;
  return /^<(?:\/|[a-z]+:\/\/)[^<>]*(?:$|>[ \t]*(?:,|$))/.test(text) ? 1 : 0;
}
