// The `_links` of HAL, and the other ways in which JSON bodies carry links.

import type { Problem } from "../engine/problems.ts";
import { type Link, normalizeRel, type Param, textOf } from "../link/link.ts";
import { type LinkInit, type LinkItems, listItems, toLinks } from "../link/link-init.ts";
import { Links } from "../link/links.ts";
import type { ParseOptions, Settings } from "../link/settings.ts";
import { attempt, bodyLinkReader, toProblem } from "./body-link.ts";
import { CURIES, compactCurie, curiesOf, expandCurie, linksWithCuries } from "./curies.ts";
import { settleDocument } from "./document.ts";
import { LinkDocumentError } from "./errors.ts";
import {
  elementsAt,
  isObject,
  type JsonInput,
  type JsonObject,
  memberPath,
  type ObjectReader,
  objectAt,
  oneOrMoreAt,
  readAttributeValue,
  readJson,
  readLinkObject,
} from "./json.ts";
import { parseLinksetJson } from "./linkset-json.ts";
import { TEMPLATED, templateOf } from "./template.ts";
import { isTemplated } from "./templated.ts";
import {
  append,
  jsonBlock,
  jsonMember,
  jsonObject,
  Losses,
  plainName,
  resolvedAnchor,
  unstarParams,
  type WriteOptions,
  type Writer,
  writeAll,
} from "./writer.ts";

export interface HalOptions extends WriteOptions {
  /** Relation types that are written as an array even if they have one link. */
  arrays?: readonly string[] | undefined;
}

/** The properties that HAL defines as one string. */
const STRING_PROPERTY = /^(?:type|deprecation|name|profile|title|hreflang)$/;

function readValue(path: string, name: string, value: unknown): Param {
  return name === "templated" && value === true ? TEMPLATED : readAttributeValue(path, name, value);
}

/** How a link stood in a map by relation type, beyond what a `Link` holds. */
interface Written {
  /** The member's name, in its own case. */
  name: string;
  isInArray: boolean;
  /** The link object, whose members have their own case and JSON types. */
  object?: JsonObject | undefined;
}

const written = /* @__PURE__ */ new WeakMap<Link, Written>();

function objectReader(settings: Settings): ObjectReader {
  return (path, value, rel) =>
    readLinkObject(path, value, settings, rel === undefined ? { readValue } : { rel, readValue });
}

/** Reads links by relation type, and expands CURIEs. */
function readLinkMap(path: string, map: JsonObject, readObject: ObjectReader): Link[] {
  const read = (name: string, rel: string): Link[] =>
    oneOrMoreAt(memberPath(path, name), map[name] ?? []).flatMap(([at, value]) => {
      const links = readObject(at, value, rel);
      const object = isObject(value) ? { ...value } : undefined;
      for (const link of links) written.set(link, { name, isInArray: Array.isArray(map[name]), object });
      return links;
    });
  const curieLinks = read(CURIES, CURIES);
  const curies = curiesOf(curieLinks);
  return Object.keys(map).flatMap((name) => (name === CURIES ? curieLinks : read(name, expandCurie(name, curies))));
}

/**
 * Reads the `_links` of a HAL resource, and not those of its `_embedded` ones. CURIEs are expanded.
 * Throws a `LinkDocumentError` with the path of a member of the wrong shape.
 */
export function parseHal(input: JsonInput, options?: ParseOptions): Links {
  const settings = settleDocument(options);
  const { _links = {} } = objectAt("", readJson(input, settings));
  return linksWithCuries(readLinkMap("_links", objectAt("_links", _links), objectReader(settings)), []);
}

/** Reads a document that is `[{ rel, href }]` itself. Throws for a member of the wrong shape. */
export function readLinkArray(array: unknown[], settings: Settings): Links {
  const readObject = objectReader(settings);
  return linksWithCuries(
    elementsAt("", array).flatMap(([at, link]) => readObject(at, link)),
    [],
  );
}

/**
 * Reads the links of a JSON body: HAL's `_links`, `links` as `[{ rel, href }]` or by relation type,
 * such an array alone, or a linkset. What has another shape is no link. A member of the wrong shape
 * inside a link is listed in `problems`, or with `strict` throws a `LinkDocumentError`.
 */
export function fromJson(body: JsonInput, options?: ParseOptions): Links {
  const settings = settleDocument(options);
  const json = readJson(body, settings);
  const problems: Problem[] = [];
  const readObject = bodyLinkReader(objectReader(settings), settings.strict ? undefined : problems);
  const read = (path: string, value: unknown): Link[] => {
    if (isObject(value)) return readLinkMap(path, value, readObject);
    return Array.isArray(value) ? elementsAt(path, value).flatMap(([at, link]) => readObject(at, link)) : [];
  };
  if (Array.isArray(json)) {
    const holdsLinks = isObject(json[0]) && "rel" in json[0] && "href" in json[0];
    return linksWithCuries(holdsLinks ? read("", json) : [], problems);
  }
  if (!isObject(json)) return new Links([], []);
  if (Array.isArray(json.linkset)) {
    const linkset = attempt(() => parseLinksetJson(json, options));
    if (!(linkset instanceof LinkDocumentError)) return linkset;
    if (settings.strict) throw linkset;
    problems.push(toProblem(linkset));
  }
  return linksWithCuries([...read("_links", json._links), ...read("links", json.links)], problems);
}

/** A property as the link's own JSON had it, if that is the only one of its name. */
function writtenProperty(link: Link, name: string): [string, unknown] | undefined {
  const members = Object.entries(written.get(link)?.object ?? {});
  const [member, other] = members.filter(([key]) => plainName(key.toLowerCase()) === name);
  return member && !other && !member[0].endsWith("*") ? member : undefined;
}

function propertyValue(link: Link, name: string, params: readonly Param[], losses: Losses): unknown {
  if (!STRING_PROPERTY.test(name) && name !== "media") {
    return params.length > 1 ? params.map((param) => param[1]) : params[0][1];
  }
  if (params.length > 1) losses.repeat(link, name);
  if (params[0][1] === true) losses.valueless(link, name);
  return textOf(params[0]);
}

function linkObject(link: Link, losses: Losses): string {
  const members: [string, unknown][] = [["href", isTemplated(link) ? templateOf(link) : link.href]];
  if (isTemplated(link)) members.push(["templated", true]);
  for (const [name, params] of unstarParams(link, losses)) {
    if (name === "templated") continue;
    members.push(writtenProperty(link, name) ?? [name, propertyValue(link, name, params, losses)]);
  }
  const anchor = resolvedAnchor(link);
  if (anchor !== undefined) {
    losses.approximate(link, "an anchor", 'it was written as an "anchor" member, which HAL clients ignore');
    members.push(["anchor", anchor]);
  }
  return jsonObject(members);
}

export function halWriter(options?: HalOptions): Writer {
  const losses = new Losses("HAL", options);
  const arrays = new Set([CURIES, ...(options?.arrays ?? [])].map((rel) => rel.toLowerCase()));
  const rels = new Map<string, string[]>();
  const names = new Map<string, string>();
  const curieLinks: Link[] = [];

  function* members(): Generator<Iterable<string>> {
    const curies = curiesOf(curieLinks);
    for (const [rel, objects] of rels) {
      const given = names.get(rel);
      const compact = given && normalizeRel(expandCurie(given, curies)) === rel ? given : compactCurie(rel, curies);
      const name = compact !== rel && rels.has(compact) ? rel : compact;
      const isArray = objects.length > 1 || arrays.has(rel.toLowerCase()) || arrays.has(name.toLowerCase());
      yield jsonMember(name, isArray ? jsonBlock("[]", "    ", objects) : objects);
    }
  }

  return {
    add(links) {
      for (const link of links) {
        if (link.rel === "") losses.refuseRel(link);
        else append(rels, link.rel, linkObject(link, losses));
        if (link.rel === CURIES) curieLinks.push(link);
        const { name, isInArray } = written.get(link) ?? {};
        if (name && !names.has(link.rel)) names.set(link.rel, name);
        if (isInArray) arrays.add(link.rel.toLowerCase());
      }
      return "";
    },
    end: () => jsonBlock("{}", "", [jsonMember("_links", jsonBlock("{}", "  ", members()))]),
  };
}

/** JSON names are case-sensitive, so a caller's `orderItems` is written as it was given. */
function keepSpelling(items: LinkItems): Link[] {
  return listItems<Link | LinkInit>(items).flatMap((item) => {
    const links = toLinks(item);
    const isRespelled = links.length === 1 && links[0].rel !== item.rel;
    if (isRespelled) written.set(links[0], { name: item.rel, isInArray: false });
    return links;
  });
}

/** Writes `{ "_links": … }` as JSON text. A `curies` link among the links shortens the relation types. */
export function formatHal(links: LinkItems, options?: HalOptions): string {
  return writeAll(halWriter(options), keepSpelling(links));
}
