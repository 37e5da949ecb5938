// The JSON form of the CoRE Link Format: an array with one object for each link.

import { isSingleUse, type Link, type Param, textOf } from "../link/link.ts";
import { Links } from "../link/links.ts";
import { type CoreItems, type CoreOptions, coreAnchor, HOSTS, settleCore, toCoreLinks, withHostsRel } from "./core.ts";
import { LinkDocumentError } from "./errors.ts";
import {
  elementsAt,
  isObject,
  type JsonInput,
  memberPath,
  readAttributeValue,
  readJson,
  readLinkObject,
  starredParam,
  stringAt,
  wrongShape,
} from "./json.ts";
import { TEMPLATED } from "./template.ts";
import { isTemplated } from "./templated.ts";
import {
  groupParams,
  isStarred,
  jsonObject,
  Losses,
  listWriter,
  plainName,
  type WriteOptions,
  type Writer,
  writeAll,
} from "./writer.ts";

export interface CoreJsonOptions extends WriteOptions {
  /** Writes `sz` and `ct` as numbers, where a number holds them exactly. */
  numbers?: boolean | undefined;
}

/** A starred value is `{ language: text }`, under the name without its star. */
function readValue(path: string, name: string, value: unknown): Param {
  if (Array.isArray(value)) throw wrongShape(path, "a string, true or { language: text }", value);
  if (!isObject(value) || (name.endsWith("*") && "value" in value)) return readAttributeValue(path, name, value);
  const members = Object.entries(value);
  if (members.length !== 1) throw new LinkDocumentError(path, "must have one member, as in { language: text }");
  const [[language, text]] = members;
  return starredParam(`${plainName(name)}*`, stringAt(memberPath(path, language), text), language);
}

/** Reads `[{ href, … }]`. Throws a `LinkDocumentError` with the path of a member of the wrong shape. */
export function parseCoreJson(input: JsonInput, options?: CoreOptions): Links {
  const settings = settleCore(options);
  const objects = elementsAt("", readJson(input, settings));
  const links = objects.flatMap((object) => readLinkObject(...object, settings, { readValue }));
  return new Links(toCoreLinks(links, options), []);
}

function jsonValues(link: Link, name: string, params: readonly Param[], losses: Losses, numbers: boolean): unknown[] {
  const plain = params.filter((param) => !isStarred(param));
  const extra = new Set(isSingleUse(name) ? plain.slice(1) : []);
  if (extra.size > 0) losses.repeat(link, name);
  const isNumeric = numbers && (name === "sz" || name === "ct");
  const kept = params.filter((param) => !extra.has(param));
  return kept.map((param) => {
    const [, value, language = ""] = param;
    // JSON is all Unicode, so a star that brings no language matters only beside another value.
    if (language || (isStarred(param) && params.length > 1)) return { [language]: textOf(param) };
    return isNumeric && /^(?:0|[1-9]\d{0,14})$/.test(textOf(param)) ? Number(value) : value;
  });
}

function linkObject(link: Link, losses: Losses, numbers: boolean): string {
  const members: [string, unknown][] = [["href", link.href]];
  const anchor = coreAnchor(link);
  if (anchor !== undefined) members.push(["anchor", anchor]);
  if (link.rel !== HOSTS) members.push(["rel", link.rel]);
  const groups = groupParams(link, losses, (param) => plainName(param[0]));
  if (isTemplated(link) && !groups.has(TEMPLATED[0])) groups.set(TEMPLATED[0], [TEMPLATED]);
  for (const [name, params] of groups) {
    const values = jsonValues(link, name, params, losses, numbers);
    members.push([name, values.length > 1 ? values : values[0]]);
  }
  return jsonObject(members);
}

export function coreJsonWriter(options?: CoreJsonOptions): Writer {
  const losses = new Losses("CoRE JSON", options);
  const objectsOf = (link: Link): string[] => {
    if (/^[^ \t\r\n]+$/.test(link.rel)) return [linkObject(link, losses, options?.numbers === true)];
    losses.refuseRel(link);
    return [];
  };
  const layout = { open: "[\n  ", separator: ",\n  ", close: "\n]", empty: "[]" };
  return listWriter((links) => links.flatMap(objectsOf), layout);
}

/** Writes JSON text. A valueless parameter is `true`, and a repeated one an array. */
export function formatCoreJson(links: CoreItems, options?: CoreJsonOptions): string {
  return writeAll(coreJsonWriter(options), withHostsRel(links));
}
