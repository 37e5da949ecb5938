// The advice of lint that holds for a `<link>` element too, so that a mistake has one code wherever it is made.

import type { Finding } from "../link/validate/finding.ts";
import { validate } from "../link/validate/validate.ts";
import { isTranslation, type Link, paramOf } from "./response.ts";

const CODES = new Set(["missing-as", "bad-as", "missing-crossorigin", "bad-hreflang"]);
const NO_FINDINGS: readonly Finding[] = [];

/** A site has few kinds of link. */
const known = new Map<string, readonly Finding[]>();

export function lintElement(link: Link): readonly Finding[] {
  const names = link.rel === "preload" ? ["as", "crossorigin"] : isTranslation(link) ? ["hreflang"] : undefined;
  if (!names) return NO_FINDINGS;
  const params = names.flatMap((name) => {
    const text = paramOf(link, name)
      ?.slice(0, 64)
      .replace(/["\\\r\n]/g, "?");
    return text === undefined ? [] : `; ${name}="${text}"`;
  });
  const value = `<>; rel=${link.rel}${params.join("")}`;
  const findings = known.get(value) ?? validate(value).filter(({ code }) => CODES.has(code));
  if (known.size === 1024) known.clear();
  known.set(value, findings);
  return findings;
}
