// Reads access logs by the server's own format string: nginx's `log_format`, Apache's `LogFormat`,
// varnishncsa's `-F` or HAProxy's `log-format`.

import { decodeField, type Escapes, escapesOf, findClosingQuote, findLinksEnd, unescapeField } from "./access-text.ts";
import type { LineFields } from "./line-reader.ts";

type Role =
  | "link"
  | "upstream"
  | "captures"
  | "request"
  | "scheme"
  | "host"
  | "path"
  | "query"
  | "status"
  | "time"
  | "group"
  | "other";

/** A variable, and the literal text up to the next one. */
interface Part {
  role: Role;
  after: string;
}

const VARIABLE = /\$\{\w+\}|\$\w+|%%|%(?:\(\w*\))?[<>]?!?[\d,]*(?:\{[^}]*\})?[<>]?(?:\[[^\]]*\]|\^?[a-z]+)/gi;

const ROLES: readonly (readonly [Role, RegExp])[] = [
  ["link", /^\$sent_http_link$|^%.*\{link\}o$|^%.*\[(?:res\.f?hdr\(link\b|var\(\w+\.link\))/i],
  ["upstream", /^\$upstream_http_link$/i],
  ["captures", /^%(?:\{.*\})?(?:hsl?$|\[capture\.res\.hdr)/],
  ["group", /^%(?:\{.*\})?hrl?$/],
  ["request", /^\$request$|^%(?:\{\+.*\})?[<>]?r$/],
  ["scheme", /^\$(?:scheme|http_x_forwarded_proto)$|^%\{(?:request_scheme\}[ex]|x-forwarded-proto\}i)$/i],
  ["host", /^\$(?:host|http_host|server_name)$|^%(?:[vV]|\{[Hh]ost\}i|.*\[req\.hdr\([Hh]ost\)\])$/],
  ["path", /^\$(?:request_uri|uri|document_uri)$|^%(?:U|(?:\{\+.*\})?(?:HU|HPO?|\[capture\.req\.uri\]))$/],
  ["query", /^\$(?:args|query_string)$|^%(?:q|(?:\{\+.*\})?HQ)$/],
  ["status", /^\$status$|^%(?:[<>]?s|ST)$/],
  ["time", /^\$time_local$|^%[tT]l?$/],
];

/** The shapes of values that hold spaces, or that another variable may follow directly. */
const SHAPES: Partial<Record<Role, RegExp>> = {
  request: /[A-Z]+ \S+(?: HTTP\/[\d.]+)?/y,
  time: /\[[^\]]*\]|[\w/:.]+ [+-]\d{4}/y,
  group: /\{[^}]*\}/y,
  captures: /\{[^}]*\}/y,
};
const ADJOINING: Partial<Record<Role, RegExp>> = {
  scheme: /[a-z]*/y,
  host: /[^\s/"]*/y,
  path: /[^\s?"]*/y,
  query: /[^\s"]*/y,
};

const SYSLOG_PREFIX = /^[^"]*?\s[\w./-]+(?:\[\d+\])?: |^<\d+>1(?: \S+){6} /;

/** Takes the format as it stands in the configuration too: with its directive, quotes and name. */
function unwrap(format: string): string {
  const text = format.trim();
  if (/^log_format\s|^'/.test(text)) {
    return [...text.matchAll(/'([^']*)'|"((?:[^"\\]|\\.)*)"/g)].map((piece) => piece[1] ?? piece[2]).join("");
  }
  return /^log-?format\s+"((?:[^"\\]|\\.)*)"/i.exec(text)?.[1] ?? format;
}

function parseFormat(format: string): { lead: string; parts: Part[] } {
  const text = unwrap(format).replace(/\\(["t \\])/g, (_, char) => (char === "t" ? "\t" : char));
  const isHaproxy = /%(?:\{[+-]\w[^}]*\})?(?:\[|(?:ci|hs|hsl|ST|HU)\b)/.test(text);
  const parts: Part[] = [{ role: "other", after: "" }];
  let done = 0;
  for (const { 0: written, index } of text.matchAll(VARIABLE)) {
    const name = written.replace(/^\$\{(.*)\}$/, "$$$1");
    // HAProxy's %s is the server's name, and its %U a byte count.
    const isOther = isHaproxy && /^%[sU]$/.test(name);
    const role = isOther ? "other" : (ROLES.find(([, pattern]) => pattern.test(name))?.[0] ?? "other");
    const quote = /^%\{[^}]*\+Q/.test(name) ? '"' : "";
    parts[parts.length - 1].after += text.slice(done, index) + (name === "%%" ? "%" : quote);
    if (name !== "%%") parts.push({ role, after: quote });
    done = index + written.length;
  }
  parts[parts.length - 1].after += text.slice(done);
  return { lead: parts[0].after, parts: parts.slice(1) };
}

function matchEnd(pattern: RegExp | undefined, line: string, at: number): number {
  if (!pattern) return at;
  pattern.lastIndex = at;
  return pattern.test(line) ? pattern.lastIndex : at;
}

/** Where the part's value ends, or -1. No choice is ever undone, so time is linear. */
function findEnd(line: string, at: number, { role, after }: Part, isLast: boolean): number {
  const holdsLinks = role === "link" || role === "upstream" || role === "captures";
  const least = holdsLinks && line[at] === "<" ? findLinksEnd(line, at) : at;
  if (after[0] === '"') {
    const close = findClosingQuote(line, least);
    return line.startsWith(after, close) ? close : line.indexOf(after, close);
  }
  const from = Math.max(least, matchEnd(SHAPES[role], line, at));
  if (after !== "") return line.indexOf(after, line[from - 1] === after[0] && from > at ? from - 1 : from);
  return isLast ? line.length : Math.max(from, matchEnd(ADJOINING[role], line, at));
}

type Values = Partial<Record<Role, string>>;

function matchLine(line: string, start: number, lead: string, parts: readonly Part[]): Values | undefined {
  if (!line.startsWith(lead, start)) return undefined;
  const values: Values = {};
  let at = start + lead.length;
  for (const [index, part] of parts.entries()) {
    const end = findEnd(line, at, part, index === parts.length - 1);
    // HAProxy leaves out a group of captures, and its space, when none is configured.
    if (part.role === "group" && line[at] !== "{" && part.after === " ") continue;
    if (part.role === "group" && parts[index + 1]?.role === "captures" && line[end + 1] !== "{" && part.after === " ")
      continue;
    if (end < 0) return undefined;
    const text = line.slice(at, end);
    if (part.role === "status" && !/^(?:\d{3}|-1?)?$/.test(text)) return undefined;
    if (part.role === "captures")
      values.link ??= text
        .replace(/^\{|\}$/g, "")
        .split("|")
        .findLast((capture) => /^<|rel=/i.test(capture)) as string;
    if (text !== "" && text !== "-") values[part.role] ??= text;
    at = end + part.after.length;
  }
  return values;
}

function urlOf({ request, scheme, host, path, query }: Values): string | undefined {
  const search = query && !path?.includes("?") ? query.replace(/^\??/, "?") : "";
  const target = request?.split(" ")[1] ?? (path && path + search);
  return scheme && host && target?.[0] === "/" ? `${scheme}://${host}${target}` : target;
}

/** Throws a `TypeError` if the format logs no Link field. */
export function compileLogFormat(format: string): (line: string) => LineFields {
  const { lead, parts } = parseFormat(format);
  if (!parts.some(({ role }) => role === "link" || role === "upstream" || role === "captures")) {
    throw new TypeError(
      "the log format has no Link field: it needs $sent_http_link, %{Link}o, %hs or %[res.hdr(link)]",
    );
  }
  const isUpstreamOnly = !parts.some(({ role }) => role === "link" || role === "captures");
  return (line) => {
    const prefix = SYSLOG_PREFIX.exec(line.slice(0, 256))?.[0].length;
    const values = (prefix && matchLine(line, prefix, lead, parts)) || matchLine(line, 0, lead, parts);
    if (!values) return { values: [], damage: "the line does not match --log-format" };
    const link = isUpstreamOnly ? values.upstream : values.link;
    if (link === undefined) return { values: [] };
    const escapes: Escapes = values.captures === undefined ? escapesOf(link) : "hash";
    const url = urlOf(values);
    return {
      values: [decodeField(unescapeField(link, escapes))],
      url: url && decodeField(unescapeField(url, escapes === "hash" ? "hash" : "backslash")),
      status: Number(values.status) > 0 ? Number(values.status) : undefined,
    };
  };
}
