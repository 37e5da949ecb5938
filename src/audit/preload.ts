// Whether a browser acts on a preload. The integration tests hold this to Chromium.

import { quote } from "../link/validate/finding.ts";
import { isJavaScript } from "./media-types.ts";
import { isPreload, type Link, paramOf } from "./response.ts";

const PRELOADED = /^(?:fetch|font|image|script|style|track)$/;
const MODULE = /^(?:json|script|style)$/;
/** Browsers once took these, or the standard did. Any other wrong `as` is lint's `bad-as`. */
const NOT_PRELOADED = /^(?:audio|document|embed|json|object|video|worker)$/;

/** `type` lets a browser skip a format that it lacks, so any real image format passes. */
const FITS: Readonly<Record<string, (type: string) => boolean>> = {
  font: (type) => /^font\/(?:woff2?|[ot]tf|sfnt)$/.test(type),
  image: (type) => /^image\/(?!svg$)[\w.+-]+$/.test(type),
  script: isJavaScript,
  style: (type) => type === "text/css",
  track: (type) => type === "text/vtt",
};

/** What a preload is for. */
export const destinationOf = (link: Link): string =>
  paramOf(link, "as")?.toLowerCase() || (link.rel === "modulepreload" ? "script" : "");

/** Why a browser makes no request for a preload. */
export function whyIgnored(link: Link): string | undefined {
  const as = destinationOf(link);
  if (link.anchor !== undefined) return "it has an anchor";
  if (/^data:/i.test(link.target)) return "a data: URL needs no request";
  // Chromium's scan ahead of the HTML parser is more lenient than its reading of a header.
  if (link.rel === "modulepreload")
    return link.isInHtml || MODULE.test(as) ? undefined : `a module cannot be ${quote(as)}`;
  if (NOT_PRELOADED.test(as)) return `nothing is preloaded as ${quote(as)}`;
  const type = paramOf(link, "type")?.toLowerCase();
  if (!type || !Object.hasOwn(FITS, as) || (link.isInHtml && (as === "script" || as === "track"))) return undefined;
  const read = link.isInHtml ? type.split(";")[0].trim() : type;
  return FITS[as](read) ? undefined : `no ${as} is preloaded with the type ${quote(type)}`;
}

/** Whether a browser requests the target. With `imagesrcset` it may well take another. */
export const isFetchedPreload = (link: Link): boolean =>
  isPreload(link) &&
  link.target !== "" &&
  (link.rel === "preload" ? PRELOADED : MODULE).test(destinationOf(link)) &&
  paramOf(link, "imagesrcset") === undefined &&
  !whyIgnored(link);
