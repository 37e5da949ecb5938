// One thread's part of an audit: it judges each response as it comes, and notes the rest for the end.

import { tokenize } from "../engine/state.ts";
import { isHtmlType } from "../html/page.ts";
import { normalizeRel } from "../link/link.ts";
import { readValue } from "../link/parse.ts";
import { type Settings, settle } from "../link/settings.ts";
import type { Finding } from "../link/validate/finding.ts";
import { readLinkValues } from "../link/validate/link-value.ts";
import { type AuditCode, Findings, type Group } from "./findings.ts";
import { lintElement } from "./html-lint.ts";
import { type Digest, digestOf, useOf } from "./join/digest.ts";
import { Join, type JoinSnapshot, type Limits } from "./join/join.ts";
import type { Target } from "./join/references.ts";
import { type Exchange, isPreload, isResource, type Link, MAX_VALUE, Response } from "./response.ts";
import { RULES } from "./rules/index.ts";
import { type LinkRule, type Outline, type ResponseRule, type Rule, type Severity, severityOf } from "./rules/rule.ts";
import { sightingOf } from "./sightings.ts";
import { isWebUrl, normalize, requestUrl } from "./urls.ts";

export interface AuditorOptions {
  readonly ignore?: readonly string[] | undefined;
  readonly defaultRel?: string | undefined;
  readonly limits?: Limits | undefined;
  readonly rules?: readonly Rule[] | undefined;
}

export interface Counts {
  responses: number;
  links: number;
  /** Responses with links that a rule would have compared with their HTML. */
  withoutHtml: number;
  /** Responses with more links than are checked. */
  tooLarge: number;
}

/** Plain data, so that a thread can send it. */
export interface AuditSnapshot {
  readonly ignore: readonly string[];
  readonly counts: Counts;
  readonly groups: readonly Group[];
  readonly join: JoinSnapshot;
}

/** A target whose answer the rules would like to see. */
export interface Wanted {
  readonly href: string;
  readonly rel: string;
  /** The destination of a preload. */
  readonly as: string | undefined;
  /** Whether they read its HTML too. Otherwise its head will do. */
  readonly needsHtml: boolean;
}

/** All that matters of a link in a log, beside its target, if no rule speaks of it. */
export interface Purpose extends Pick<Target, "rel" | "use"> {
  /** Whether a rule could speak of it beside another such link. */
  readonly isCompared: boolean;
}

type Named = Pick<Link, "rel" | "href">;

/** More 103s than this before one response are a server's fault, and the rest are judged each alone. */
const MAX_HINTS = 16;

export class Auditor {
  readonly #settings: Settings;
  readonly #ignored: ReadonlySet<string>;
  readonly #linkRules: readonly LinkRule[];
  readonly #responseRules: readonly ResponseRule[];
  readonly #join: Join;
  readonly #findings = new Findings();
  readonly #counts: Counts = { responses: 0, links: 0, withoutHtml: 0, tooLarge: 0 };
  /** The 103s that wait for their final response. */
  #hints: Response[] = [];
  /** The codes and targets that one response has had, since each counts once. */
  #told: { exchange: Exchange; keys: Set<string> } | undefined;
  /** The link-values of the last value that lint spoke of. */
  #linted: { value: string; links: { offset: number; target: string; rel: string }[] } | undefined;

  constructor({ ignore, defaultRel, limits, rules: all = RULES }: AuditorOptions = {}) {
    this.#settings = settle({ defaultRel });
    this.#ignored = new Set(ignore);
    const rules = all.filter(({ code }) => !this.#ignored.has(code));
    this.#linkRules = rules.filter((rule) => rule.reads === "link");
    this.#responseRules = rules.filter((rule) => rule.reads === "response");
    this.#join = new Join(limits);
  }

  /** Without `isChecked`, the response serves only as the answer to the links of others. */
  add(exchange: Exchange, isChecked = true): void {
    const response = new Response(exchange, this.#settings);
    this.#pairWithHints(response);
    const digest = digestOf(response, isChecked);
    this.#join.add(digest);
    if (!isChecked) return;
    const { links, hints } = response;
    const counts = this.#counts;
    if (!exchange.isContinued && (!exchange.isInterim || links.length > 0)) counts.responses++;
    counts.links += links.length + response.unjudged;
    if (exchange.values.length + links.length + hints.length === 0) return;
    if (response.isTooLarge) counts.tooLarge++;
    if (!exchange.page?.hasWholeHead && needsHtml(digest, hints.length > 0)) counts.withoutHtml++;

    for (const link of links) {
      for (const rule of this.#linkRules) {
        const verdict = rule.check(link, response);
        if (verdict) this.#addVerdict(rule, exchange, link, verdict);
      }
      // An element has no offset.
      if (link.isInHtml)
        for (const finding of lintElement(link)) this.#addLinted(exchange, link, finding, " in the HTML");
    }
    for (const rule of this.#responseRules)
      rule.check(response, (link, verdict) => this.#addVerdict(rule, exchange, link, verdict));
  }

  /**
   * The purpose of a link in a log, unless a rule could speak of it.
   * `origin` is that of its target, or empty for a path, and `rest` is its text from the ">" on.
   */
  foresee(origin: string, rest: string, response: Outline): Purpose | undefined {
    const links: Link[] = [];
    readValue(`<${origin}/${rest}`, this.#settings, {
      add: (target, href, rel, anchor, _, params) => links.push({ rel, target, href, params, anchor, isInHtml: false }),
    });
    const [link] = links;
    if (links.length !== 1 || !this.isNormalOrigin(origin)) return undefined;
    const rules = [...this.#linkRules, ...this.#responseRules].filter(
      (rule) => rule.appliesTo?.(link, response) ?? true,
    );
    if (rules.some((rule) => rule.reads === "link" || !rule.compares)) return undefined;
    return { rel: link.rel, use: useOf(link), isCompared: rules.length > 0 };
  }

  /** Whether URLs with this origin are compared by it as it is written. */
  isNormalOrigin(origin: string): boolean {
    // What cannot be parsed stays as it is, and so would keep the dot.
    return normalize(`${origin}/.`) === `${origin}/`;
  }

  /** Does what `add` would, for a final response in a log whose links all have a purpose, and are not compared. */
  addDigest(digest: Digest): void {
    this.#join.add(digest);
    if (!digest.isChecked) return;
    const counts = this.#counts;
    counts.responses++;
    counts.links += digest.links.length;
    if (needsHtml(digest, false)) counts.withoutHtml++;
  }

  /** Takes a finding of lint, which is at `at` in `value`, and groups it by the target there. */
  addLint(exchange: Exchange, finding: Finding, value: string, at: number): void {
    if (finding.code === "large-field" || value.length > MAX_VALUE) {
      this.#addLinted(exchange, undefined, finding);
      return;
    }
    if (this.#linted?.value !== value) {
      const links = Array.from(readLinkValues(value, tokenize(value, [])), ({ offset, target, rels }) => ({
        offset,
        target: target.text,
        rel: normalizeRel(rels[0]?.text ?? ""),
      }));
      this.#linted = { value, links };
    }
    const found = this.#linted.links.findLast(({ offset }) => offset <= at);
    const url = requestUrl(exchange.url, exchange.host, exchange.base);
    const base = url !== undefined && isWebUrl(url) ? url : undefined;
    this.#addLinted(exchange, found && { rel: found.rel, href: normalize(found.target, base) }, finding);
  }

  /** The targets of the links so far that have no answer yet. */
  wanted(): Wanted[] {
    return this.#join.unanswered().map((group) => {
      const { href, rel, use } = group.find(isPreload) ?? group[0];
      const as = !isPreload({ rel }) ? undefined : use === "module" ? "script" : use;
      return { href, rel, as, needsHtml: group.some(({ use }) => use === "canonical" || use === "translation") };
    });
  }

  snapshot(): AuditSnapshot {
    return {
      ignore: [...this.#ignored],
      counts: { ...this.#counts },
      groups: this.#findings.sorted(),
      join: this.#join.snapshot(),
    };
  }

  /** Only in a recording does a 103 stand right before the response that it belongs to. */
  #pairWithHints(response: Response): void {
    const { kind, status, isInterim, file } = response.exchange;
    if (kind !== "message") return;
    const [first] = this.#hints;
    if (first && (first.exchange.file !== file || first.url !== response.url)) this.#hints = [];
    if (status === 103 && this.#hints.length < MAX_HINTS) this.#hints.push(response);
    if (isInterim || this.#hints.length === 0) return;
    response.hints = this.#hints;
    this.#hints = [];
  }

  #addVerdict(rule: LinkRule | ResponseRule, exchange: Exchange, link: Link | undefined, verdict: string): void {
    const cause = link ? `${link.rel} ${link.href} ${verdict}` : verdict;
    this.#addFinding(exchange, link, rule.code, severityOf(rule, link?.rel), cause, rule.fix);
  }

  #addLinted(exchange: Exchange, link: Named | undefined, { code, severity, message }: Finding, place?: string): void {
    const [, what = message, offset = "", fix = ""] = /^(.*)( at offset \d+); (.*)$/s.exec(message) ?? [];
    const cause = `${link ? `${link.rel} ${link.href}: `.trimStart() : ""}${what}${place ?? offset}`;
    if (!this.#ignored.has(code)) this.#addFinding(exchange, link, code, severity, cause, fix);
  }

  #addFinding(
    exchange: Exchange,
    link: Named | undefined,
    code: AuditCode,
    severity: Severity,
    cause: string,
    fix: string,
  ) {
    const href = link?.href ?? null;
    const key = `${code} ${href}`;
    if (this.#told?.exchange !== exchange) this.#told = { exchange, keys: new Set() };
    const count = this.#told.keys.has(key) ? 0 : 1;
    this.#told.keys.add(key);
    this.#findings.add({ code, severity, rel: link?.rel || null, href, cause, fix, ...sightingOf(exchange), count });
  }
}

/** Whether it may be a page, and a rule would compare its links or its hints with its HTML. */
function needsHtml(digest: Digest, hasHints: boolean): boolean {
  const { links, status, isInterim, contentType } = digest;
  if (!hasHints && !links.some((link) => link.use === "canonical" || isPreload(link))) return false;
  if (isInterim || status === undefined || !isResource(digest)) return false;
  return contentType === undefined || isHtmlType(contentType);
}
