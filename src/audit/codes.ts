// The codes that `--ignore` takes.

import type { AuditCode } from "./findings.ts";
import { RULES } from "./rules/index.ts";
import type { RuleCode } from "./rules/rule.ts";

/** As keys, so that the compiler tells when lint gains a code. */
const LINT_CODES: Record<Exclude<AuditCode, RuleCode>, 1> = {
  "line-break": 1,
  "empty-parameter": 1,
  "missing-semicolon": 1,
  "missing-comma": 1,
  "missing-brackets": 1,
  "stray-bracket": 1,
  "single-quotes": 1,
  "stray-quote": 1,
  "unclosed-quote": 1,
  "unquoted-value": 1,
  "bad-encoding": 1,
  "missing-rel": 1,
  "too-many": 1,
  "too-long": 1,
  unreadable: 1,
  "unknown-rel": 1,
  "bad-uri": 1,
  "bad-type": 1,
  "bad-hreflang": 1,
  "bad-media": 1,
  "bad-sz": 1,
  "bad-ct": 1,
  "non-ascii-value": 1,
  "repeated-parameter": 1,
  "deprecated-rev": 1,
  "missing-as": 1,
  "bad-as": 1,
  "missing-crossorigin": 1,
  "bad-crossorigin": 1,
  "bad-fetchpriority": 1,
  "preconnect-path": 1,
  "joined-rel": 1,
  "duplicate-link": 1,
  "large-field": 1,
};

/** Throws a `TypeError` for one that does not exist, since a misspelt code would leave nothing out. */
export function checkCodes(codes: readonly string[]): void {
  const all = [...RULES.map(({ code }) => code), ...Object.keys(LINT_CODES)];
  const unknown = codes.findIndex((code) => !all.includes(code));
  if (unknown >= 0)
    throw new TypeError(`There is no code ${JSON.stringify(codes[unknown])}. The codes are ${all.sort().join(", ")}.`);
}
