// application/linkset+json (RFC 9264, section 4.2).

import type { Problem } from "../engine/problems.ts";
import { isSingleUse, type Link, type Param, textOf } from "../link/link.ts";
import type { LinkItems } from "../link/link-init.ts";
import { Links } from "../link/links.ts";
import type { ParseOptions, Settings } from "../link/settings.ts";
import { knownNames } from "../link/validate/relations.ts";
import { settleDocument } from "./document.ts";
import {
  elementsAt,
  isObject,
  type JsonInput,
  memberPath,
  objectAt,
  optionalStringAt,
  readJson,
  readLinkObject,
  skipped,
} from "./json.ts";
import { explicitAnchor } from "./linkset.ts";
import { TEMPLATED } from "./template.ts";
import { isTemplated } from "./templated.ts";
import {
  append,
  groupParams,
  isStarred,
  jsonBlock,
  jsonMember,
  jsonObject,
  Losses,
  plainName,
  type WriteOptions,
  type Writer,
  writeAll,
} from "./writer.ts";

/** Section 4.2.5 lets a publisher add members. One that is named or shaped like links is no such thing. */
function isExtension(name: string, value: unknown): boolean {
  if (name.includes(":") || knownNames().has(name.toLowerCase())) return false;
  return Array.isArray(value) ? value.length > 0 && !value.some(isObject) : !(isObject(value) && "href" in value);
}

function readContextObject(path: string, value: unknown, settings: Settings, problems: Problem[]): Link[] {
  const object = objectAt(path, value);
  const anchor = optionalStringAt(`${path}.anchor`, object.anchor);
  return Object.entries(object).flatMap(([rel, targets]) => {
    if (rel === "anchor") return [];
    const at = memberPath(path, rel);
    if (isExtension(rel, targets)) {
      problems.push(skipped(at, "which holds no links"));
      return [];
    }
    return elementsAt(at, targets).flatMap((target) => readLinkObject(...target, settings, { rel, anchor }));
  });
}

/** Reads a linkset in JSON. Throws a `LinkDocumentError` with the path of a member of the wrong shape. */
export function parseLinksetJson(input: JsonInput, options?: ParseOptions): Links {
  const settings = settleDocument(options);
  const { linkset } = objectAt("", readJson(input, settings));
  const problems: Problem[] = [];
  const all = elementsAt("linkset", linkset).flatMap((context) => readContextObject(...context, settings, problems));
  return new Links(all, problems);
}

function attributeValue(link: Link, name: string, params: readonly Param[], losses: Losses): unknown {
  if (params.some((param) => param[1] === true)) losses.valueless(link, name);
  if (name.endsWith("*")) return params.map((param) => ({ value: textOf(param), language: param[2] }));
  if (!isSingleUse(name)) return params.map(textOf);
  if (params.length > 1) losses.repeat(link, name);
  return textOf(params[0]);
}

function targetObject(link: Link, losses: Losses): string {
  const groups = groupParams(link, losses, (param) => (isStarred(param) ? `${plainName(param[0])}*` : param[0]));
  if (isTemplated(link) && !groups.has(TEMPLATED[0])) groups.set(TEMPLATED[0], [TEMPLATED]);
  const members = Array.from(groups, ([name, params]) => [name, attributeValue(link, name, params, losses)] as const);
  return jsonObject([["href", link.href], ...members]);
}

export function linksetJsonWriter(options?: WriteOptions): Writer {
  const losses = new Losses("linkset JSON", options);
  /** Target objects by anchor and relation type. */
  const contexts = new Map<string | undefined, Map<string, string[]>>();

  function* contextObjects(): Generator<Iterable<string>> {
    for (const [anchor, rels] of contexts) {
      const first = anchor === undefined ? [] : [`"anchor": ${JSON.stringify(anchor)}`];
      const rest = Array.from(rels, ([rel, targets]) => jsonMember(rel, jsonBlock("[]", "      ", targets)));
      yield jsonBlock("{}", "    ", [...first, ...rest]);
    }
  }

  return {
    add(links) {
      for (const link of links) {
        if (link.rel === "" || link.rel === "anchor") {
          losses.refuseRel(link);
          continue;
        }
        const anchor = explicitAnchor(link);
        const rels = contexts.get(anchor) ?? new Map<string, string[]>();
        contexts.set(anchor, rels);
        append(rels, link.rel, targetObject(link, losses));
      }
      return "";
    },
    end: () => jsonBlock("{}", "", [jsonMember("linkset", jsonBlock("[]", "  ", contextObjects()))]),
  };
}

/** Writes a linkset as JSON text, which groups the links by context and then by relation type. */
export function formatLinksetJson(links: LinkItems, options?: WriteOptions): string {
  return writeAll(linksetJsonWriter(options), links);
}
