import { isTemplated } from "../formats/templated.ts";
import type { Variables } from "../formats/uri-template.ts";
import { baseOf, type Link } from "../link/link.ts";
import type { Links } from "../link/links.ts";
import type { Query } from "../link/query.ts";
import { checkBase, isAbsolute, resolveAgainst } from "../link/resolve.ts";
import { MissingLinkError } from "./errors.ts";
import { httpOrigin, OriginRule } from "./origins.ts";
import { type Outgoing, prepare, type RequestOptions, send } from "./request.ts";
import { choose, type LinkSource, linksIn } from "./source.ts";
import { attachLinks, type LinkedResponse } from "./with-links.ts";

export interface FollowOptions extends RequestOptions {
  /** The media type to choose the link by, such as `text/csv` or `image/*`. It is also sent as `Accept`. */
  type?: string | undefined;
  /** Expands the link as a template. */
  variables?: Variables | undefined;
  /** The URL that the source came from, where it does not know that itself. */
  base?: string | URL | undefined;
}

const CREDENTIAL = /auth|cookie|token|key|secret|session|signature|password|credential|jwt/;

function hasCredentials({ init }: Outgoing): boolean {
  return init.credentials === "include" || Object.keys(init.headers).some((name) => CREDENTIAL.test(name));
}

/** Where the links came from. An anchor is no guide to that, since a link may claim any. */
function sourceUrl(link: Link, links: Links, base: string | undefined): string | undefined {
  const self = links.getAll("self").find(({ anchor }) => anchor === undefined)?.href;
  const candidates = [
    baseOf(link),
    base,
    links.all.map(baseOf).find(Boolean),
    link.anchor === undefined ? link.context : null,
    self,
  ];
  return candidates.find((url) => url && isAbsolute(url)) ?? undefined;
}

async function urlOf(link: Link, variables: Variables | undefined, from: string | undefined): Promise<string> {
  const isTemplate = variables !== undefined || isTemplated(link);
  const reference = isTemplate ? (await import("./formats.ts")).expand(link, variables) : link.href;
  if (isAbsolute(reference)) return reference;
  const base = from ?? globalThis.location?.href;
  if (base !== undefined) return resolveAgainst(reference, base);
  throw new TypeError(`cannot follow the relative link ${JSON.stringify(reference)}; give the option base`);
}

async function request(link: Link, links: Links, options: FollowOptions): Promise<LinkedResponse> {
  const { type, variables, base, ...rest } = options;
  const outgoing = prepare(rest);
  // Only for pages: under another relation type, a POST may be an action that the caller did not mean to take.
  const isPage = /^(?:next|prev|previous|first|last)$/.test(link.rel);
  if (isPage && rest.method === undefined && (link.has("method") || link.has("body"))) {
    const { describedRequest } = await import("./formats.ts");
    outgoing.init = describedRequest(link, outgoing.init) ?? outgoing.init;
  }
  if (type !== undefined) outgoing.init.headers.accept ??= type;
  const from = sourceUrl(link, links, base === undefined ? undefined : checkBase(base));
  const url = await urlOf(link, variables, from);
  // With no origin to compare with, an absolute link may be followed only by a request that has nothing to lose.
  const isOpen = !isAbsolute(link.href) || !hasCredentials(outgoing);
  const fallback = isAbsolute(link.href) ? url : globalThis.location?.href;
  const rule = new OriginRule(httpOrigin(from ?? (isOpen ? fallback : undefined)), rest);
  const answer = await send(rule.admit(url, "link"), outgoing, rule);
  return attachLinks(answer.response, answer.url, answer.init.method);
}

async function attempt(source: LinkSource, query: Query, options: FollowOptions): Promise<LinkedResponse | string[]> {
  options.signal?.throwIfAborted();
  const rels: string[][] = [];
  for await (const links of linksIn(await source, options.base === undefined ? undefined : checkBase(options.base))) {
    const link = choose(links, query, options.type);
    if (link) return request(link, links, options);
    rels.push(links.rels);
  }
  return [...new Set(rels.flat())];
}

/**
 * Sends a request to the first link of `source` that matches, and resolves to the response whatever
 * its status, as `fetch` does. Rejects with a `MissingLinkError` or a `CrossOriginError`.
 */
export async function follow(source: LinkSource, query: Query, options: FollowOptions = {}): Promise<LinkedResponse> {
  const result = await attempt(source, query, options);
  if (Array.isArray(result)) throw new MissingLinkError(query, options.type, result);
  return result;
}

/** `get`, but resolves to `undefined` if there is no such link. */
export async function tryGet(
  source: LinkSource,
  query: Query,
  options?: FollowOptions,
): Promise<LinkedResponse | undefined> {
  const result = await attempt(source, query, { ...options, method: "GET" });
  return Array.isArray(result) ? undefined : result;
}

function withMethod(method: string): typeof follow {
  return (source, query, options) => follow(source, query, { ...options, method });
}

/** `follow` with the method GET. */
export const get: typeof follow = /* @__PURE__ */ withMethod("GET");
/** `follow` with the method POST. */
export const post: typeof follow = /* @__PURE__ */ withMethod("POST");
/** `follow` with the method PUT. */
export const put: typeof follow = /* @__PURE__ */ withMethod("PUT");
/** `follow` with the method PATCH. */
export const patch: typeof follow = /* @__PURE__ */ withMethod("PATCH");
/** `follow` with the method DELETE. */
export const del: typeof follow = /* @__PURE__ */ withMethod("DELETE");
