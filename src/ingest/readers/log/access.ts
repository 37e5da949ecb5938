// Text access logs of nginx, Apache, HAProxy and Varnish, read without their format string.
// assembly/scanner/access.ts gives the same answers for the usual layouts.

import { ACCESS_LOG } from "../../scanner/memory.ts";
import type { Field } from "./access-fields.ts";
import { type Habits, isIn, learnHabits, NO_HABITS } from "./access-habits.ts";
import { AccessLine, likeness } from "./access-line.ts";
import { decodeField, latin1, mayHoldLink, unescapeField } from "./access-text.ts";
import { type LineFields, type LineFormat, mostly } from "./line-reader.ts";
import { startsValue } from "./lines.ts";
import { compileLogFormat } from "./log-format.ts";

const LOG_LINE = /(?:^|[\s"|])[A-Z]{3,7} \S+ HTTP\/\d|\[\d\d\/\w{3}\/\d{4}:/;
const ESCAPED_QUOTE = /=(?:\\x22|\\"|#22)/;

/** Whether the place of a field that looks like a Link value allows it to be one. */
function mayBeLink(field: Field, line: AccessLine, habits: Habits): boolean {
  if (field.kind === "unquoted") {
    return line.cells.length !== habits.cellCount || !isIn(habits.textCells, line.cellOf(field));
  }
  const { linkFields, textFields } =
    field.kind === "quoted" && line.quoted.length === habits.fieldCount ? habits : NO_HABITS;
  return isIn(linkFields, field.index) || !(isIn(textFields, field.index) || line.isClients(field));
}

/** A log of the field alone differs from a file of values only in its escapes. */
function isEscapedValues(sample: readonly string[]): boolean {
  const hasEscapes = sample.some((line) => ESCAPED_QUOTE.test(line)) && !sample.some((line) => line.includes('="'));
  return hasEscapes && mostly(sample, startsValue);
}

function readLine(text: string, habits: Habits): LineFields | undefined {
  const line = new AccessLine(text);
  const candidates = line.candidates();
  const link = candidates.findLast((field) => mayBeLink(field, line, habits));
  if (!link) {
    const doubt =
      "text like a Link value stands in a field such as the user agent, and was not read; if it is the Link field, say so with --log-format";
    return candidates.some((field) => likeness(field.text) > 1) ? { values: [], doubt } : undefined;
  }
  const url = line.url(link);
  return {
    values: [decodeField(unescapeField(link.text, link.escapes))],
    url: url && decodeField(unescapeField(url, link.kind === "capture" ? "hash" : "backslash")),
    status: line.status(),
    damage: link.isCut ? "the line ends inside its Link field" : undefined,
  };
}

export const holdsLinkField = (line: string): boolean => new AccessLine(line).candidates().length > 0;

export const access: LineFormat = {
  name: "access",
  whenEmpty: "no Link field found in this access log; if it has one, give the server's format string with --log-format",
  detect: (sample) => mostly(sample, (line) => LOG_LINE.test(line)) || isEscapedValues(sample),
  fit(sample, { logFormat }) {
    const habits = logFormat === undefined ? learnHabits(sample) : NO_HABITS;
    const read = logFormat === undefined ? (line: string) => readLine(line, habits) : compileLogFormat(logFormat);
    return {
      locator: { format: ACCESS_LOG, ...habits, skipOnly: logFormat !== undefined },
      read(bytes) {
        const line = latin1(bytes);
        return mayHoldLink(line) ? read(line) : undefined;
      },
    };
  },
};
