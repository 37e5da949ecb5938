// Advice on resource hints, which browsers pass over in silence when they are wrong.

import { quote, type Warn } from "./finding.ts";
import { type Attributes, findParam, type LinkValue } from "./link-value.ts";

const DESTINATION = /^(?:audio|document|embed|fetch|font|image|json|object|script|style|track|video|worker)$/i;
const GIVE_DESTINATION = "give one of as=script, style, font, image, fetch or track";
const ORIGIN = /^(?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]+\/?/i;

const namesOrigin = (rel: string): boolean => rel === "preconnect" || rel === "dns-prefetch";
export const isHint = (rel: string): boolean =>
  namesOrigin(rel) || /^(?:preload|modulepreload|prefetch|prerender)$/.test(rel);

export function checkPreload(link: Attributes, rels: readonly string[], warn: Warn): void {
  if (!rels.includes("preload")) return;
  const as = findParam(link, "as");
  if (!as) {
    warn("missing-as", link.offset, 'browsers ignore the preload without "as"', GIVE_DESTINATION);
  } else if (!DESTINATION.test(as.value.text)) {
    warn("bad-as", as.offset, `browsers ignore a preload as ${quote(as.value.text)}`, GIVE_DESTINATION);
  } else if (as.value.text.toLowerCase() === "font" && !findParam(link, "crossorigin")) {
    const cause = 'browsers fetch the font twice, as its preload has no "crossorigin"';
    warn("missing-crossorigin", as.offset, cause, "add crossorigin, also for a font of the same origin");
  }
}

/** Beside another relation type, the path has a use. */
export const takesOrigin = (rels: readonly string[]): boolean => rels.length > 0 && rels.every(namesOrigin);

export function checkOrigin(link: LinkValue, rels: readonly string[], warn: Warn): void {
  const { target } = link;
  const origin = ORIGIN.exec(target.text)?.[0] ?? "";
  if (origin === target.text) return;
  const fix = origin
    ? `write only ${quote(origin.replace(/\/$/, ""))}`
    : 'write an origin, such as "https://cdn.example"';
  warn("preconnect-path", target.at(origin.length), `${rels[0]} takes an origin, but the target has a path`, fix);
}

/** What a hint asks the browser to do, or `undefined` for other links. Hints that ask the same are duplicates. */
export function hintIdentity(link: LinkValue, rel: string, href: string): unknown[] | undefined {
  if (!isHint(rel)) return undefined;
  const [anchor, media, sources, as, mode] = ["anchor", "media", "imagesrcset", "as", "crossorigin"].map(
    (name) => findParam(link, name)?.value.text,
  );
  const resource = namesOrigin(rel) ? (ORIGIN.exec(href)?.[0].replace(/\/$/, "").toLowerCase() ?? href) : href;
  // A connection or a fetch with CORS is not shared with one without.
  return [resource, anchor, media, sources, as?.toLowerCase(), mode === "" ? "anonymous" : mode?.toLowerCase()];
}
