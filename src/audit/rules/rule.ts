// A rule is data: its code, what it reads, its fix, and a sample that the tests run.

import type { Answer } from "../join/answers.ts";
import type { PageFacts } from "../join/pages.ts";
import type { Reference } from "../join/references.ts";
import type { HEADERS, Link, Response } from "../response.ts";

export type Severity = "error" | "warning";

export type RuleCode =
  | "ignored-preload"
  | "double-fetch"
  | "stale-hint"
  | "canonical-conflict"
  | "relative-canonical"
  | "unknown-language"
  | "inner-target"
  | "insecure-target"
  | "not-exposed"
  | "large-head"
  | "name-in-value"
  | "broken-target"
  | "redirected-target"
  | "wrong-type"
  | "canonical-chain"
  | "no-return-link";

/** A response of `https://example.com`. By default it is a 200 for `/`. */
export interface Sample {
  readonly path?: string;
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

/** What is wrong, worded to follow the link's relation type and target: "answers 404". Nothing if all is well. */
type Verdict = string | undefined | false;

interface About {
  readonly code: RuleCode;
  /** An error is where a client loses the link. */
  readonly severity: Severity | ((link: Pick<Link, "rel">) => Severity);
  readonly fix: string;
  readonly sample: readonly Sample[];
}

/** What is known of a response in a log before its URL is read. */
export interface Outline {
  /** How its URL starts. A log may lack the scheme, or the host too. */
  readonly start: "/" | "//" | "http:" | "https:";
  mayHaveHeader(name: (typeof HEADERS)[number]): boolean;
}

interface OfOneResponse extends About {
  /**
   * Whether it could speak of a response in a log that has such a link, whatever the paths and the other links are.
   * The link's target is cut down to its origin, if it has one, and a slash. Without this, the rule could speak of any.
   */
  appliesTo?(link: Link, response: Outline): boolean;
}

/** For a rule that reads what only a recording has. */
export const neverInLogs = (): boolean => false;

/** Judges each link, and may look at the response that has it. */
export interface LinkRule extends OfOneResponse {
  readonly reads: "link";
  check(link: Link, response: Response): Verdict;
}

/** Judges a response with all its links. Without a link, a verdict is a whole sentence. */
export interface ResponseRule extends OfOneResponse {
  readonly reads: "response";
  /** Set if it speaks only of a response that has two links to which it applies. */
  readonly compares?: boolean;
  check(response: Response, report: (link: Link | undefined, verdict: string) => void): void;
}

/** Judges the links to one target by what it answered, once all the input is read. */
export interface TargetRule extends About {
  readonly reads: "target";
  check(reference: Reference, answer: Answer, page: PageFacts | undefined): Verdict;
}

/** Judges a page together with a translation that it names, once all the input is read. */
export interface TranslationRule extends About {
  readonly reads: "translation";
  check(page: PageFacts, translationLinksTo: readonly number[]): Verdict;
}

export type Rule = LinkRule | ResponseRule | TargetRule | TranslationRule;

export const severityOf = ({ severity }: Rule, rel = ""): Severity =>
  typeof severity === "string" ? severity : severity({ rel });
