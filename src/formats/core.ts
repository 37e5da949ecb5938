// The CoRE Link Format (RFC 6690).

import { skipSpace } from "../engine/grammar.ts";
import { TARGET_END, TARGET_START } from "../engine/tape.ts";
import { build, linkOffset } from "../link/builder.ts";
import { baseOf, isSameLinkValue, Link, type Param } from "../link/link.ts";
import { type Absent, type LinkInit, listItems, toLinks } from "../link/link-init.ts";
import type { Links } from "../link/links.ts";
import { LinkCollector } from "../link/parse.ts";
import { isAbsolute, resolveAgainst } from "../link/resolve.ts";
import type { ParseOptions, Settings } from "../link/settings.ts";
import { encodeRel, encodeUri } from "../link/writer.ts";
import {
  conclude,
  type DocumentInput,
  decodeDocument,
  entryEnd,
  settleDocument,
  tokenizeDocument,
} from "./document.ts";
import { CONTROL, formatUnicodeParam, type LinkValueOptions, quote, toLinkValues } from "./link-values.ts";
import { Losses, listWriter, resolvedAnchor, type Writer, writeAll } from "./writer.ts";

export interface CoreOptions extends ParseOptions {
  /** Keeps only the first of a repeated parameter. */
  firstOnly?: boolean | undefined;
}

type CoreLink = Link | (Omit<LinkInit, "rel"> & { readonly rel?: string | undefined });

/** Links to write. In CoRE, `rel` may be left out. */
export type CoreItems = CoreLink | Iterable<CoreLink | Absent>;

/** The relation type of a link that names none (section 2.2). */
export const HOSTS = "hosts";

export function settleCore(options: CoreOptions | undefined): Settings {
  const settings = settleDocument(options);
  return { ...settings, defaultRel: settings.defaultRel ?? HOSTS };
}

const WITH_AUTHORITY = /^([a-z][a-z\d+.-]*:\/\/)([^/?#]+)/i;

function originOf(uri: string | undefined): string | undefined {
  const parts = WITH_AUTHORITY.exec(uri ?? "");
  return parts ? parts[1] + parts[2].slice(parts[2].lastIndexOf("@") + 1) : undefined;
}

/** Section 2.1: the anchor, else the origin of the target, else the origin of the document. */
function contextOf(link: Link, options: CoreOptions | undefined): string | null {
  if (link.anchor !== undefined) return link.context;
  if (options?.context !== undefined) return originOf(link.target) ?? link.context;
  return originOf(link.href) ?? originOf(baseOf(link)) ?? null;
}

/** Section 2.1 makes the context the base of the target: the anchor, else the document's origin. */
function hrefOf(link: Link): string {
  const documentUrl = baseOf(link);
  const base = link.anchor === undefined ? documentUrl?.match(WITH_AUTHORITY)?.[0] : link.context;
  return base && isAbsolute(base) ? resolveAgainst(link.target, base) : link.href;
}

function coreParams({ params }: Link, options: CoreOptions | undefined): readonly Param[] {
  const seen = options?.firstOnly ? new Set<string>() : undefined;
  return params.filter(([name]) => name !== "href" && (!seen || seen.size < seen.add(name).size));
}

/** Gives links that were read as RFC 8288 says the targets, contexts and parameters that they have in CoRE. */
export function toCoreLinks(links: readonly Link[], options: CoreOptions | undefined): Link[] {
  let params: readonly Param[] = [];
  return links.map((link, index) => {
    if (index === 0 || !isSameLinkValue(link, links[index - 1])) params = coreParams(link, options);
    return new Link(link.target, hrefOf(link), link.rel, link.anchor, contextOf(link, options), params, baseOf(link));
  });
}

/** Reads `application/link-format`. A link without `rel` is a `hosts` link. */
export function parseCore(input: DocumentInput, options?: CoreOptions): Links {
  const settings = settleCore(options);
  const text = decodeDocument(input, settings.maxLength);
  const [{ words, length }, problems] = tokenizeDocument(text);
  // With neither its brackets nor a `rel`, any stray word would pass for a link.
  const wary = { ...settings, defaultRel: undefined };
  const collector = new LinkCollector();
  const { all } = collector;
  for (let entry = 0; entry < length; entry = entryEnd(words, entry)) {
    const offset = linkOffset(text, words[entry + TARGET_START]);
    const isBracketed = text[offset] === "<" && text[skipSpace(text, words[entry + TARGET_END])] === ">";
    const first = all.length;
    build(text, words, entry, entryEnd(words, entry), isBracketed ? settings : wary, collector, problems);
    if (all[first]?.params.some(([name]) => name === "href")) {
      const message = `skipped the reserved parameter "href" of the link at offset ${offset}`;
      problems.push({ code: "unreadable", offset, message });
    }
  }
  return conclude(toCoreLinks(all, options), problems, settings);
}

/** A context that the rule of section 2.1 would not give needs an anchor. */
export function coreAnchor(link: Link): string | undefined {
  const isImplied = link.context === null || link.context === originOf(link.href);
  return resolvedAnchor(link) ?? (isImplied ? undefined : link.context);
}

export function withHostsRel(items: CoreItems): Link[] {
  return toLinks(listItems<CoreLink>(items).map((item) => (item?.rel ? (item as LinkInit) : { ...item, rel: HOSTS })));
}

/** The grammar has no quotes around a size or a language tag, nor does custom around one content format. */
function formatCoreParam(param: Param): string {
  const [name, value] = param;
  const bare = name === "sz" || name === "ct" ? /^\d+$/ : name === "hreflang" ? /^[\w-]+$/ : undefined;
  return value !== true && !param[2] && bare?.test(value) ? `;${name}=${value}` : formatUnicodeParam(param);
}

function formatLinkValue(run: readonly Link[]): string {
  const [{ href, anchor, params }] = run;
  const rels = run.map((link) => encodeRel(link.rel)).join(" ");
  return [
    `<${encodeUri(href)}>`,
    anchor === undefined ? "" : `;anchor=${quote(encodeUri(anchor))}`,
    rels === HOSTS ? "" : `;rel=${quote(rels)}`,
    ...params.map(formatCoreParam),
  ].join("");
}

export function coreWriter(options?: LinkValueOptions): Writer {
  const losses = new Losses("the CoRE Link Format", options);
  const dialect = { losses, anchorOf: coreAnchor, needsStar: CONTROL, reserved: "href", merge: options?.merge };
  return listWriter((links) => toLinkValues(links, dialect).map(formatLinkValue), {});
}

/** Writes `application/link-format`: UTF-8 without spaces or line breaks, and without `rel="hosts"`. */
export function formatCore(links: CoreItems, options?: LinkValueOptions): string {
  return writeAll(coreWriter(options), withHostsRel(links));
}
