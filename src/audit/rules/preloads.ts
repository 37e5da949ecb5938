// Preloads that a browser ignores or cannot use. The integration tests hold these rules to Chromium.

import { attributeOf, cleanUrl, relsOf, type Tag } from "../../html/page.ts";
import { isJavaScript } from "../media-types.ts";
import { destinationOf, isFetchedPreload, whyIgnored } from "../preload.ts";
import { isPreload, type Link, paramOf, type Response } from "../response.ts";
import { normalize, urlId, withoutQuery } from "../urls.ts";
import type { LinkRule, ResponseRule } from "./rule.ts";

function checkIgnored(link: Link): string | undefined {
  const why = isPreload(link) ? whyIgnored(link) : undefined;
  return why && `is ignored by browsers, as ${why}`;
}

export const ignoredPreload: LinkRule = {
  code: "ignored-preload",
  severity: "error",
  reads: "link",
  fix: "give as=script, style, font, image, fetch or track, with no anchor, and with a plain type such as font/woff2 or none",
  sample: [{ headers: { link: "</intro.mp4>; rel=preload; as=video" } }],
  appliesTo: (link) => checkIgnored(link) !== undefined,
  check: checkIgnored,
};

/** A request that a preload or a tag makes. A preloaded response serves only a request that is like its own. */
interface Request {
  readonly destination: string;
  readonly mode: string;
  readonly isModule: boolean;
  readonly integrity: string;
}

const [NO_CORS, CORS, CREDENTIALS] = ["without CORS", "with CORS", "with CORS and credentials"];

function toRequest(destination: string, isModule: boolean, get: (name: string) => string | undefined): Request {
  const crossorigin = get("crossorigin")?.toLowerCase();
  const mode = crossorigin === "use-credentials" ? CREDENTIALS : crossorigin !== undefined || isModule ? CORS : NO_CORS;
  const integrity = (get("integrity") ?? "").trim().split(/\s+/).sort().join(" ");
  return { destination, mode, isModule, integrity };
}

function requestOf(tag: Tag): Request | undefined {
  const get = (name: string): string | undefined => attributeOf(tag, name);
  if (tag.name === "img") return get("srcset") === undefined ? toRequest("image", false, get) : undefined;
  if (tag.name === "link") return relsOf(tag).includes("stylesheet") ? toRequest("style", false, get) : undefined;
  const type = get("type")?.trim().toLowerCase();
  const runs = type === "module" || ((!type || isJavaScript(type)) && get("nomodule") === undefined);
  return runs ? toRequest("script", type === "module", get) : undefined;
}

export interface Use extends Request {
  readonly href: string;
}

/** The requests that the tags of a page make, by the number of their URL. */
export function usesOf(response: Response): Map<number, Use[]> {
  const uses = new Map<number, Use[]>();
  const base = response.pageBase;
  for (const tag of response.exchange.page?.markup?.().tags ?? []) {
    const target = attributeOf(tag, tag.name === "link" ? "href" : "src");
    const request = target ? requestOf(tag) : undefined;
    if (!target || !request) continue;
    const href = normalize(cleanUrl(target), base);
    const same = uses.get(urlId(href)) ?? [];
    // A page may show one image any number of times.
    if (same.length < 8) uses.set(urlId(href), [...same, { ...request, href }]);
  }
  return uses;
}

/** The last segment of a URL's path. */
export const fileName = (href: string): string => withoutQuery(href).split("/").at(-1) ?? "";

function difference(link: Link, use: Request): string | undefined {
  const own = toRequest(destinationOf(link), link.rel === "modulepreload", (name) => paramOf(link, name));
  if (own.destination !== use.destination) return `as ${use.destination}, and the preload as ${own.destination}`;
  // The element puts the module into the page's module map, where the URL alone finds it.
  const isShared = own.isModule && use.isModule && link.isInHtml;
  if (own.mode !== use.mode && !isShared)
    return `${use.isModule ? "as a module, " : ""}${use.mode}, and the preload ${own.mode}`;
  return use.integrity && use.integrity !== own.integrity ? "with an integrity that the preload lacks" : undefined;
}

/** Why no page can use a preload, whatever its tags say. */
function whyUnusable(link: Link): string | undefined {
  const as = destinationOf(link);
  const crossorigin = paramOf(link, "crossorigin")?.toLowerCase();
  if (as === "font" && crossorigin === "use-credentials") return "CSS never asks for a font with use-credentials";
  return as === "fetch" && crossorigin === undefined ? "fetch() uses CORS and the preload does not" : undefined;
}

export const doubleFetch: ResponseRule = {
  code: "double-fetch",
  severity: "warning",
  reads: "response",
  fix: "give the preload the crossorigin and integrity of the request that uses it: plain crossorigin for fetch() and fonts, and rel=modulepreload for a module",
  sample: [
    { headers: { link: "</app.js>; rel=preload; as=script" }, body: '<script type="module" src="/app.js"></script>' },
  ],
  appliesTo: (link) => isFetchedPreload(link) && whyUnusable(link) !== undefined,
  check(response, report) {
    let uses: Map<number, Use[]> | undefined;
    let mayAvoidCors: boolean | undefined;
    for (const link of response.links) {
      if (!isFetchedPreload(link)) continue;
      const as = destinationOf(link);
      const why = whyUnusable(link);
      const markup = response.exchange.page?.markup;
      if (why) {
        if (as === "fetch") mayAvoidCors ??= markup?.().text.includes("no-cors");
        if (as !== "fetch" || !mayAvoidCors) report(link, `is fetched twice, as ${why}`);
      } else if (markup && as !== "font") {
        uses ??= usesOf(response);
        const differences = uses.get(urlId(link.href))?.map((use) => difference(link, use));
        if (differences?.every(Boolean)) report(link, `is fetched twice, as the page asks for it ${differences[0]}`);
      }
    }
  },
};
