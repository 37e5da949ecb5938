// Early Hints (RFC 8297) are often served from a cache, and outlive the files that they name.

import type { Markup } from "../../html/page.ts";
import { destinationOf, isFetchedPreload } from "../preload.ts";
import type { Link } from "../response.ts";
import { urlId } from "../urls.ts";
import { fileName, type Use, usesOf } from "./preloads.ts";
import { neverInLogs, type ResponseRule } from "./rule.ts";

/** Each may take a search of the whole page. */
const MAX_HINTS = 256;

function mentions({ text }: Markup, href: string): boolean {
  const name = fileName(href);
  // The page may spell the name without the percent-encodings.
  return name.split(/(?:%[\da-f]{2})+/i).every((part) => text.includes(part));
}

/** Whether only a style sheet or a script that the page loads, and not the page itself, might name the target. */
function mayBeNamedElsewhere(hint: Link, uses: readonly Use[]): boolean {
  const as = destinationOf(hint);
  if (hint.rel === "modulepreload") return uses.some(({ isModule }) => isModule);
  const namer = as === "font" || as === "image" ? "style" : as === "fetch" ? "script" : undefined;
  return uses.some(({ destination }) => destination === namer);
}

export const staleHint: ResponseRule = {
  code: "stale-hint",
  severity: "warning",
  reads: "response",
  fix: "make the 103 from the same list as the final response, and purge the cache of hints on each deploy",
  sample: [
    { status: 103, headers: { link: "</old.css>; rel=preload; as=style" } },
    { body: '<link rel="stylesheet" href="/new.css">' },
  ],
  appliesTo: neverInLogs,
  check(response, report) {
    if (response.hints.length === 0 || !response.isResource || response.isTooLarge) return;
    const hints = response.hints.flatMap(({ links }) => links.filter(isFetchedPreload));
    const hinted = new Set(hints.map(({ href }) => urlId(href)));
    const byUrl = usesOf(response);
    const uses = [...byUrl.values()].flat();
    const named = new Set([...response.links.map(({ href }) => urlId(href)), ...byUrl.keys()]);
    const isNew = ({ href }: { href: string }): boolean => !hinted.has(urlId(href));
    // What the response wants and the hints lack shows that they were made for another version of it.
    const replaced = new Set(response.links.filter(isFetchedPreload).filter(isNew).map(destinationOf));
    const newUses = uses.filter((use) => use.destination !== "image" && isNew(use));
    const newNames = new Set(newUses.map(({ href }) => fileName(href)));
    const hasNewModule = newUses.some(({ isModule }) => isModule);
    const markup = response.exchange.page?.markup?.();

    for (const hint of hints.slice(0, MAX_HINTS)) {
      if (named.has(urlId(hint.href))) continue;
      const isReplaced = replaced.has(destinationOf(hint));
      if (!markup?.isWhole) {
        if (isReplaced) report(hint, "is in a 103, and the final response preloads another file in its place");
      } else if (newNames.has(fileName(hint.href))) {
        report(hint, "is in a 103, and the page loads that file from another URL");
      } else if (!mentions(markup, hint.href)) {
        const isOutdated = isReplaced || (hint.rel === "modulepreload" && hasNewModule);
        if (isOutdated || !mayBeNamedElsewhere(hint, uses))
          report(hint, "is in a 103, and neither the final response nor its page names it");
      }
    }
  },
};
