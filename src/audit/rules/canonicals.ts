// Canonical links (RFC 6596), and what search engines ask of them.

import { quote } from "../../link/validate/finding.ts";
import { isAbout } from "../join/references.ts";
import { isCanonical, type Link } from "../response.ts";
import { hasScheme, isWebUrl, originOf, pathAndQuery, urlId } from "../urls.ts";
import type { LinkRule, ResponseRule, TargetRule } from "./rule.ts";

/** Without the response's own URL, a relative target is compared only as far as it is known. */
function differ({ href: a }: Link, { href: b }: Link): boolean {
  if (!isWebUrl(a) || !isWebUrl(b)) return hasScheme(a) && hasScheme(b) && a !== b;
  const [known, other] = [originOf(a), originOf(b)].sort((one, two) => one.length - two.length);
  const isSameOrigin = known[0] === "h" ? known === other : other.endsWith(known);
  return !isSameOrigin || urlId(pathAndQuery(a)) !== urlId(pathAndQuery(b));
}

const placeOf = ({ isInHtml }: Link): string => (isInHtml ? "the HTML" : "the header");

export const canonicalConflict: ResponseRule = {
  code: "canonical-conflict",
  severity: "error",
  reads: "response",
  fix: "name one canonical URL, and in one place only",
  sample: [
    {
      headers: { link: "<https://example.com/a>; rel=canonical" },
      body: '<link rel="canonical" href="https://example.com/b">',
    },
  ],
  appliesTo: isCanonical,
  compares: true,
  check({ links, isResource }, report) {
    const first = isResource ? links.find(isCanonical) : undefined;
    const other = first && links.find((link) => link !== first && isCanonical(link) && differ(first, link));
    if (!first || !other) return;
    const also = first.isInHtml === other.isInHtml ? "which also names" : `and ${placeOf(other)} names`;
    report(first, `is in ${placeOf(first)}, ${also} ${other.href}`);
  },
};

export const relativeCanonical: LinkRule = {
  code: "relative-canonical",
  severity: "warning",
  reads: "link",
  fix: "write the whole URL, with its scheme and host, so that a mirror or a staging site does not name itself",
  sample: [{ headers: { link: "</shoes>; rel=canonical" } }],
  appliesTo: (link) => isCanonical(link) && !hasScheme(link.target),
  check: (link, { isResource }) =>
    isCanonical(link) &&
    isResource &&
    !hasScheme(link.target) &&
    `is written as the relative URL ${quote(link.target)}`,
};

export const canonicalChain: TargetRule = {
  code: "canonical-chain",
  severity: "warning",
  reads: "target",
  fix: "name the last URL of the chain directly",
  sample: [
    { headers: { link: "<https://example.com/b>; rel=canonical" } },
    { path: "/b", headers: { link: "<https://example.com/c>; rel=canonical" } },
  ],
  check: (reference, answer, page) =>
    reference.rel === "canonical" &&
    page?.canonical !== undefined &&
    !answer.isOwnCanonical &&
    isAbout(reference, answer.contentTime) &&
    `has another canonical, ${page.canonical}`,
};
