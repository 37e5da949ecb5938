// Findings, grouped by code and target.

import type { Finding as LintFinding } from "../link/validate/finding.ts";
import type { RuleCode, Severity } from "./rules/rule.ts";
import { addSightings, kept, type Sightings } from "./sightings.ts";

export type AuditCode = RuleCode | LintFinding["code"];

/** All that has one code and one target. The rest is about its first example. */
export interface Group extends Sightings {
  readonly code: AuditCode;
  href: string | null;
  severity: Severity;
  rel: string | null;
  cause: string;
  fix: string;
  /** Set on the one group of a code that stands for all its targets past the limit. */
  isRest?: boolean;
}

/** A finding as `linkwire audit --json` writes it. */
export interface AuditFinding {
  code: AuditCode;
  /** An error is where a client loses the link. */
  severity: Severity;
  rel: string | null;
  /** The target, resolved and normalized. `null` if the finding is about no one link. */
  href: string | null;
  /** How many responses have it. */
  count: number;
  /** Of the first response that has it. */
  url: string | null;
  file: string | null;
  record: number;
  /** The earliest and the latest time of those responses, if any has a time. */
  first: string | null;
  last: string | null;
  /** The cause and a fix. */
  message: string;
}

/** How many targets are told apart for each code. */
export const MAX_TARGETS = 10_000;

const REST = Symbol("rest");

const asItIs = (text: string): string => text;

export class Findings {
  readonly #lastFix = new Map<AuditCode, string>();
  readonly #byCode = new Map<AuditCode, Map<string | null | typeof REST, Group>>();

  /** Takes the object for its own. `isKept` says that its texts are copies already. */
  add(group: Group, isKept = false): void {
    const keep = isKept ? asItIs : kept;
    let groups = this.#byCode.get(group.code);
    if (!groups) {
      groups = new Map();
      this.#byCode.set(group.code, groups);
    }
    const href = group.href && keep(group.href);
    const isRest = group.isRest || (groups.size >= MAX_TARGETS && !groups.has(href));
    const same = groups.get(isRest ? REST : href);
    if (same && group.severity === "error") same.severity = "error";
    if (same && !addSightings(same, group)) return;

    const own = same ?? group;
    // Most findings of one code have one fix.
    if (group.fix !== this.#lastFix.get(group.code)) this.#lastFix.set(group.code, keep(group.fix));
    own.fix = this.#lastFix.get(group.code) ?? "";
    own.cause = keep(group.cause);
    own.rel = isRest ? null : group.rel && keep(group.rel);
    if (same) return;
    own.href = isRest ? null : href;
    own.url &&= keep(own.url);
    if (isRest) own.isRest = true;
    groups.set(isRest ? REST : href, own);
  }

  /** Errors first. Then codes by the number of responses, and so too the targets of each. */
  sorted(): Group[] {
    const byName = (a: string | null, b: string | null): number =>
      Number((a ?? "") > (b ?? "")) - Number((a ?? "") < (b ?? ""));
    const totals = new Map<string, number>();
    const all = [...this.#byCode.values()].flatMap((groups) => [...groups.values()]);
    for (const { code, count } of all) totals.set(code, (totals.get(code) ?? 0) + count);
    return all.sort(
      (a, b) =>
        byName(a.severity, b.severity) ||
        (totals.get(b.code) ?? 0) - (totals.get(a.code) ?? 0) ||
        byName(a.code, b.code) ||
        Number(a.isRest ?? false) - Number(b.isRest ?? false) ||
        b.count - a.count ||
        byName(a.href, b.href),
    );
  }
}

/** Cuts sorted groups into those of each code and severity. */
export function byCode(groups: readonly Group[]): Group[][] {
  const lists: Group[][] = [];
  for (const group of groups) {
    const list = lists.at(-1);
    if (list?.[0].code === group.code && list[0].severity === group.severity) list.push(group);
    else lists.push([group]);
  }
  return lists;
}

export const causeOf = ({ cause, isRest }: Group): string =>
  isRest ? `further targets have it too, as in: ${cause}` : cause;

const timeOf = (time: number | undefined): string | null => (time === undefined ? null : new Date(time).toISOString());

export function toFinding(group: Group): AuditFinding {
  const { code, severity, rel, href, count, url = null, file, record, first, last, fix } = group;
  const message = `${causeOf(group)}; ${fix}`;
  return {
    code,
    severity,
    rel,
    href,
    count,
    url,
    file: file || null,
    record,
    first: timeOf(first),
    last: timeOf(last),
    message,
  };
}
