// Reads access logs by the server's own format string: nginx's `log_format`, Apache's `LogFormat`,
// varnishncsa's `-F` or HAProxy's `log-format`.

import { prefixEnds } from "../../framing/prefixes.ts";
import { findClosingQuote } from "../../framing/quoted.ts";
import { type Needs, NO_NEEDS } from "../../record/needs.ts";
import {
  HOST_SLOT,
  LINK_SLOT,
  MAX_RANK,
  METHOD_SLOT,
  PATH_SLOT,
  QUERY_SLOT,
  SCHEME_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  TIME_SLOT,
} from "../../record/slot-numbers.ts";
import { hasMeaning, isBlank, type Meaning, NO_MEANING, Slots } from "../../record/slots.ts";
import { headerOfVariable, meaningOfVariable } from "../names.ts";
import { findUserEnd } from "./client-text.ts";
import { type Escapes, escapesOf, unescapeField } from "./escapes.ts";
import { findLinksEnd } from "./field-ends.ts";
import type { Layout, Step } from "./layout.ts";
import { LINK_SIGN, priorityEnd } from "./signs.ts";
import { type TextRecord, timeText } from "./text-line.ts";
import { IS_CODE } from "./trait-bits.ts";

/** A variable, and the literal text up to the next one. The first of a format is only that text. */
interface Variable {
  meaning: Meaning;
  after: string;
  /** For the Link field, where the variable tells them. */
  escapes?: Escapes;
  /** Whether nginx's `$args` follows directly, which is "-" when there is none. */
  trimsDash?: boolean;
  /** Whether it is the name that a client sent, which may hold spaces and brackets. */
  isUser?: boolean;
}

const VARIABLE = /\$\{\w+\}|\$\w+|%%|%(?:\(\w*\))?[<>]?!?[\d,]*(?:\{[^}]*\})?[<>]?(?:\[[^\]]*\]|\^?[a-z]+)/gi;
const SENT = /^\$sent_http_link$|^%\{link\}o$|^haproxy:%\[(?:res\.f?hdr\(link\b|var\(\w+\.link\)|capture\.res\.hdr)/i;
const LINK: Meaning = { slot: LINK_SLOT, rank: 2 };
const UPSTREAM: Meaning = { slot: LINK_SLOT, rank: 1 };

/** nginx's `$uri` and Apache's `%U` are decoded, and so may hold spaces. */
const MAX_SPACES = 16;

/** Where a value ends that another variable follows directly. */
const ADJOINING: Record<number, string> = {
  [SCHEME_SLOT]: ':/ "',
  [HOST_SLOT]: '/ "',
  [PATH_SLOT]: '? "',
  [TARGET_SLOT]: '? "',
  [QUERY_SLOT]: ' "',
};

/** Takes the format as it stands in the configuration too: with its directive, quotes and name. */
function unwrap(format: string): string {
  const text = format.trim();
  if (/^log_format\s|^'/.test(text)) {
    return [...text.matchAll(/'([^']*)'|"((?:[^"\\]|\\.)*)"/g)].map((string) => string[1] ?? string[2]).join("");
  }
  return /^log-?format\s+"((?:[^"\\]|\\.)*)"/i.exec(text)?.[1] ?? format;
}

/** Without modifiers, and with header names in lowercase, as in the table of slots. */
function plainVariable(written: string, isHaproxy: boolean): string {
  if (written[0] === "$") return written.replace(/[{}]/g, "").toLowerCase();
  const name = written.replace(
    /^%(?:\(\w*\))?[<>]?!?[\d,]*(\{[^}]*\})?[<>]?/,
    (_, braces = "") => `%${isHaproxy ? "" : braces.toLowerCase()}`,
  );
  return isHaproxy ? `haproxy:${name.replace(/\[.*/, (fetch) => fetch.toLowerCase())}` : name;
}

/** A variable's value as literals and variables. One with spaces or brackets of its own is several. */
function expand(
  name: string,
  isEnclosed: boolean,
  written: string,
  needs: Needs,
): (string | Omit<Variable, "after">)[] {
  const other = { meaning: NO_MEANING };
  const strftime = /^%\{.*\}t$/.test(name) ? written.slice(2, -2) : undefined;
  const meaning = meaningOfVariable(strftime === undefined || /_frac$/.test(strftime) ? name : "%t");
  const header = headerOfVariable(needs, name);
  const variable = { meaning: header > 0 ? { ...meaning, header } : meaning };
  if (SENT.test(name)) return [name.startsWith("haproxy") ? { meaning: LINK, escapes: "none" } : { meaning: LINK }];
  if (name === "$remote_user" || name === "%u") return [{ ...other, isUser: true }];
  if (name === "$upstream_http_link") return [{ meaning: UPSTREAM }];
  if (name === "haproxy:%hs") return ["{", { meaning: LINK, escapes: "hash" }, "}"];
  if (name === "haproxy:%hsl") return [{ meaning: LINK, escapes: "hash" }];
  if (name === "haproxy:%hr") return ["{", other, "}"];
  if (name === "%t") return ["[", variable, "]"];
  if (isEnclosed) return [variable];
  if (/^(?:\$request|(?:haproxy:)?%r)$/.test(name))
    return [{ meaning: { slot: METHOD_SLOT, rank: MAX_RANK } }, " ", variable, " ", other];
  const spaces = /^(?:\$time_local|haproxy:%(?:Tl?|tr[gl]))$/.test(name) ? 1 : (strftime?.match(/ /g)?.length ?? 0);
  return [variable, ...Array.from({ length: spaces }, () => [" ", other]).flat()];
}

function parseFormat(text: string, isHaproxy: boolean, needs: Needs): Variable[] {
  const variables: Variable[] = [{ meaning: NO_MEANING, after: "" }];
  const add = (item: string | Omit<Variable, "after">): void => {
    if (typeof item === "string") variables[variables.length - 1].after += item;
    else variables.push({ ...item, after: "" });
  };
  let done = 0;
  for (const { 0: written, index } of text.matchAll(VARIABLE)) {
    const name = plainVariable(written, isHaproxy);
    const quote = /^%\{[^}]*\+Q/.test(written) ? '"' : "";
    add(text.slice(done, index) + quote);
    done = index + written.length;
    const isEnclosed = /^[^ ]/.test(quote || text.slice(done, done + 1).replace(/[$%]/, " "));
    if (written === "%%") add("%");
    else if (name === "$is_args") variables[variables.length - 1].trimsDash = true;
    else for (const item of expand(name, isEnclosed || done === text.length, written, needs)) add(item);
    add(quote);
  }
  add(text.slice(done));
  return variables;
}

/** Where the variable's value ends, or -1. No choice is ever undone, so time is linear. */
function findEnd(line: string, at: number, { meaning, after }: Variable, isLast: boolean): number {
  const least = meaning.slot === LINK_SLOT && line[at] === "<" && !/^[\t}]/.test(after) ? findLinksEnd(line, at) : at;
  if (after[0] === '"') return line.indexOf(after, findClosingQuote(line, least));
  if (after !== "") return line.indexOf(after, least > at && line[least - 1] === after[0] ? least - 1 : least);
  let end = isLast ? line.length : least;
  for (const stops = ADJOINING[meaning.slot]; stops && end < line.length && !stops.includes(line[end]); ) end++;
  return end;
}

interface Match {
  spans: [variable: Variable, start: number, end: number][];
  /** Whether a value runs past the first byte of its delimiter, as when it has taken in a prefix. */
  isLoose: boolean;
}

/** `spaces` is how many the path holds. */
function matchLine(
  line: string,
  start: number,
  [lead, ...variables]: readonly Variable[],
  spaces: number,
): Match | undefined {
  if (!line.startsWith(lead.after, start)) return undefined;
  const match: Match = { spans: [], isLoose: false };
  let at = start + lead.after.length;
  for (const variable of variables) {
    const { meaning, after, trimsDash } = variable;
    const isUser = variable.isUser && after === " [";
    let least = at;
    for (let count = meaning.slot === PATH_SLOT ? spaces : 0; count > 0; count--) {
      least = line.indexOf(" ", least) + 1;
      if (least === 0 || line[at] !== "/") return undefined;
    }
    const userEnd = isUser ? findUserEnd(line, at) : -1;
    const end = userEnd < 0 ? findEnd(line, least, variable, variable === variables.at(-1)) : userEnd;
    if (end < 0 || (meaning.slot === STATUS_SLOT && !/^(?:\d{3}|-1?)?$/.test(line.slice(at, end)))) return undefined;
    match.isLoose ||=
      userEnd < 0 && /^[^"]/.test(after) && meaning.slot !== LINK_SLOT && line.indexOf(after[0], at) < end;
    match.spans.push([
      variable,
      at,
      trimsDash && end > at && line[end - 1] === "-" && line[end] !== "?" ? end - 1 : end,
    ]);
    at = end + after.length;
  }
  return match;
}

function toStep(
  { meaning, after, escapes, trimsDash }: Variable,
  isLast: boolean,
  isHashed: boolean,
): Step | undefined {
  if (meaning.slot === LINK_SLOT) {
    // The kernel does not look for the end of a value that has no delimiter of its own.
    const isDelimited =
      escapes === "hash" ? after[0] === "}" : !escapes && (/^["\t]/.test(after) || (isLast && !after));
    return isDelimited ? { stops: `${after.slice(0, 1)}|"\\<>`, literal: after, meaning } : undefined;
  }
  const stops = after ? after[0] : isLast ? "" : ADJOINING[meaning.slot];
  const code = meaning.slot === STATUS_SLOT ? IS_CODE : 0;
  return {
    stops: stops === undefined ? stops : `${stops}"\\<>${isHashed && meaning.header ? "#" : ""}`,
    literal: after,
    meaning,
    trims: trimsDash ? "dash" : undefined,
    asked: code,
    traits: code,
  };
}

function toLayout([lead, ...variables]: readonly Variable[]): Layout[] {
  const isHashed = variables.some(({ escapes }) => escapes === "hash");
  const steps = variables.map((variable, index) => toStep(variable, index === variables.length - 1, isHashed));
  if (!steps.every((step) => step !== undefined)) return [];
  return [{ steps: [{ literal: lead.after }, ...steps], lines: "all" }];
}

export class LogFormat {
  readonly layouts: Layout[];
  readonly isJson: boolean;
  readonly #forms: Variable[][];
  readonly #maxSpaces: number;

  /** Throws a `TypeError` if the format logs no Link field. */
  constructor(format: string, needs = NO_NEEDS) {
    const text = unwrap(format).replace(/\\(["t \\])/g, (_, char) => (char === "t" ? "\t" : char));
    const isHaproxy = /%(?:\{[+-]\w[^}]*\})?(?:\[|(?:ci|hs|hsl|ST|HU)\b)/.test(text);
    // HAProxy leaves out the request's captures, and their space, when none is configured.
    this.#forms = [...new Set([text, isHaproxy ? text.replace(/%hrl? /, "") : text])].map((form) =>
      parseFormat(form, isHaproxy, needs),
    );
    const variables = this.#forms.flat();
    if (!variables.some(({ meaning }) => meaning.slot === LINK_SLOT)) {
      throw new TypeError(
        "the log format has no Link field: it needs $sent_http_link, %{Link}o, %hs or %[capture.res.hdr(0)]",
      );
    }
    // What the upstream sent counts only where the sent field is not logged.
    if (variables.some(({ meaning }) => meaning === LINK)) {
      for (const variable of variables) if (variable.meaning === UPSTREAM) variable.meaning = NO_MEANING;
    }
    this.#maxSpaces = variables.some(({ meaning }) => meaning.slot === PATH_SLOT) ? MAX_SPACES : 0;
    this.isJson = /\{ *"/.test(text);
    const hasOneField = this.#forms[0].filter(({ meaning }) => meaning.slot === LINK_SLOT).length === 1;
    this.layouts = hasOneField ? this.#forms.flatMap(toLayout) : [];
  }

  /** Gives nothing for a line that does not fit. */
  read(line: string): TextRecord | undefined {
    const match = this.#match(line);
    if (!match) return undefined;

    const slots = new Slots();
    const isHashed = match.spans.some(([{ escapes }]) => escapes === "hash");
    let value: string | undefined;
    for (const [{ meaning, escapes }, start, end] of match.spans) {
      const text = line.slice(start, end);
      if (meaning.slot === TIME_SLOT) slots.offer(meaning, timeText(line, start, end));
      else if (meaning.slot !== LINK_SLOT)
        slots.offer(meaning, hasMeaning(meaning) ? unescapeField(text, isHashed ? "hash" : "backslash") : "");
      else {
        // A capture may be of any header.
        const field = escapes === "hash" ? text.split("|").findLast((capture) => /^<|rel=/i.test(capture)) : text;
        const isLink =
          field !== undefined && !isBlank(field) && LINK_SIGN.test(escapes ? field : line.slice(priorityEnd(line)));
        if (isLink) value ??= unescapeField(field, escapes ?? escapesOf(field));
      }
    }
    return { value, slots, isResponse: true };
  }

  #match(line: string): Match | undefined {
    const starts = [priorityEnd(line), ...prefixEnds(line)];
    for (let spaces = 0; spaces <= this.#maxSpaces; spaces++) {
      const matches = starts.flatMap((start) => this.#forms.map((form) => matchLine(line, start, form, spaces)));
      const match = matches.find((each) => each && !each.isLoose) ?? matches.findLast((each) => each);
      if (match) return match;
    }
    return undefined;
  }
}
