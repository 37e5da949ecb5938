// The Link-Template field (RFC 9652): a structured list of URI templates.

import {
  type BareItem,
  DisplayString,
  type InnerList,
  type Item,
  isValidKeyStr,
  type List,
  ParseError,
  parseList,
  serializeBareItem,
  serializeString,
  Token,
} from "structured-headers";
import type { Problem } from "../engine/problems.ts";
import { percentEncode } from "../link/ext-value.ts";
import { type Link, type Param, textOf } from "../link/link.ts";
import { type LinkItems, toLinks } from "../link/link-init.ts";
import type { Links } from "../link/links.ts";
import { decodeFieldLine, type ParseInput } from "../link/parse.ts";
import { type ParseOptions, type Settings, settle } from "../link/settings.ts";
import { encodeRel, encodeUri, isWritableRel } from "../link/writer.ts";
import { conclude } from "./document.ts";
import { makeLinks, skipped } from "./json.ts";
import { NOT_ASCII } from "./link-values.ts";
import { templateOf } from "./template.ts";
import { TemplateLink } from "./templated.ts";
import { Losses, unstarParams, type WriteOptions } from "./writer.ts";

/** A Display String, a String, or else a Date with the "=" before it, if it has one. */
const STRING_OR_DATE = /%"[^"]*"?|"(?:[^"\\]|\\.)*"?|(=|(?<![^ \t,(]))@(-?\d{1,15})(?![^ \t;,)])/g;

/** structured-headers reads a Date only at the very end of a field, so it is given none. */
function parseListWithDates(text: string): List {
  const rewrite = (write: (equals: string, seconds: string) => string): string =>
    text.replace(STRING_OR_DATE, (match, equals, seconds) => (seconds ? write(equals, seconds) : match));
  // A Token has the Date's length, so that an error has the right offset.
  const withTokens = rewrite((equals, seconds) => `${equals}*${seconds}`);
  const list = parseList(withTokens);
  if (withTokens === text) return list;
  return parseList(rewrite((equals, seconds) => (equals ? `="@${seconds}"` : `*${seconds}`)));
}

/** A structured field that does not parse is ignored as a whole (RFC 9651, section 4.2). */
function readList(line: string, problems: Problem[]): List {
  // Spaces of the same length keep the offsets right.
  const text = line.replace(/^link-template:|\r?\n[ \t]*/gi, (match) => " ".repeat(match.length));
  try {
    return parseListWithDates(text);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const offset = Number(/(\d+)$/.exec(error.message)?.[1] ?? 0);
    const message = error.message.replace("Parse error", "skipped a Link-Template that is not a structured list");
    problems.push({ code: "unreadable", offset, message });
    return [];
  }
}

function itemText(item: BareItem): string {
  const isText = typeof item === "string" || item instanceof Token || item instanceof DisplayString;
  return isText ? item.toString() : serializeBareItem(item);
}

function readMember(path: string, member: Item | InnerList, settings: Settings, problems: Problem[]): Link[] {
  const [target, parameters] = member;
  if (typeof target !== "string") {
    problems.push(skipped(path, "which is not a string"));
    return [];
  }
  const params: Param[] = [];
  const own: { rel?: string; anchor?: string } = {};
  for (const [name, item] of parameters) {
    if (item === false) continue;
    if (name === "rel" || name === "anchor") own[name] = item === true ? "" : itemText(item);
    else params.push([name, item === true || itemText(item)]);
  }
  const rels = own.rel?.match(/[^ ]+/g) ?? (settings.defaultRel === undefined ? [] : [settings.defaultRel]);
  if (rels.length === 0) problems.push({ ...skipped(path, "which has no relation type"), code: "missing-rel" });
  return makeLinks({ target, rels, anchor: own.anchor, params }, settings).map(
    ({ href, rel, anchor, context }) => new TemplateLink(target, href, rel, anchor, context, params, settings.base),
  );
}

/** Parses a `Link-Template` field. Each link's `target` is its template, ready for `expand`. */
export function parseLinkTemplate(input: ParseInput, options: ParseOptions = {}): Links {
  const settings = settle(options);
  const problems: Problem[] = [];
  const lines: unknown[] = [input ?? []].flat();
  const members = lines.flatMap((line) => readList(decodeFieldLine(line, settings.maxLength), problems));
  const all = members.flatMap((member, index) => readMember(`member ${index + 1}`, member, settings, problems));
  return conclude(all, problems, settings);
}

/** structured-headers writes a byte below 16 in a Display String with one digit, which does not parse. */
function formatText(text: string): string {
  if (!NOT_ASCII.test(text)) return serializeString(text);
  return `%"${percentEncode(text, /[^ !#$&-~]+/g).replace(/%../g, (byte) => byte.toLowerCase())}"`;
}

function formatMember(link: Link, losses: Losses): string[] {
  if (!isWritableRel(link.rel)) {
    losses.refuseRel(link);
    return [];
  }
  let text = `${serializeString(encodeUri(templateOf(link)))}; rel=${serializeString(encodeRel(link.rel))}`;
  if (link.anchor !== undefined) text += `; anchor=${serializeString(encodeUri(link.anchor))}`;
  for (const [name, params] of unstarParams(link, losses)) {
    if (name === "templated") continue;
    if (!isValidKeyStr(name)) {
      losses.refuseParam(link, name);
      continue;
    }
    if (params.length > 1) losses.repeat(link, name);
    if (params[0][1] === true) losses.valueless(link, name);
    text += `; ${name}=${formatText(textOf(params[0]))}`;
  }
  return [text];
}

/** Writes a `Link-Template` field value in printable ASCII. */
export function formatLinkTemplate(links: LinkItems, options?: WriteOptions): string {
  const losses = new Losses("a Link-Template field", options);
  return toLinks(links)
    .flatMap((link) => formatMember(link, losses))
    .join(", ");
}
