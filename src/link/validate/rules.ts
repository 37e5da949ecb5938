// The rules of `validate` and `lint`. Each says what it reads, so that a shortcut knows when it may skip one.

import { resolveAgainst } from "../resolve.ts";
import { checkAttributes } from "./attributes.ts";
import { quote, type Warn } from "./finding.ts";
import { checkOrigin, checkPreload, hintIdentity, isHint, takesOrigin } from "./hints.ts";
import { checkJoinedRels } from "./joined-rels.ts";
import { type Attributes, type LinkValue, MAX_CHECKED } from "./link-value.ts";
import { checkRelationType, checkUri } from "./references.ts";

/** What the lines of one field have in common. */
export interface FieldSoFar {
  readonly base: string | undefined;
  /** The relation types seen so far, by all else that makes a link. */
  links: Map<string, Set<string>>;
  /** Of the lines so far, and of all. */
  bytes: number;
  readonly size: number;
}

/** `rels` are in lowercase. */
export type Rule = { readonly name: string } & (
  | { readonly reads: "link"; check(link: Attributes, rels: readonly string[], warn: Warn): void }
  | {
      readonly reads: "target";
      /** Whether it could speak of such a link at all. Without this, it could of any. */
      appliesTo?(link: Attributes, rels: readonly string[]): boolean;
      check(link: LinkValue, rels: readonly string[], warn: Warn): void;
    }
  | {
      /** The base, and the field's other links. */
      readonly reads: "response";
      check(link: LinkValue, rels: readonly string[], warn: Warn, field: FieldSoFar): void;
    }
);

/** In an order that does not depend on how they were written. */
const sortedParams = ({ params }: Attributes): string[] =>
  params.map(({ name, value }) => `${name}=${value.text}`).sort();

/** A text that is the same for any two links that `checkDuplicates` could take for one, whatever their targets. */
export const identityOf = (link: Attributes, rel: string): string => (isHint(rel) ? rel : rel + sortedParams(link));

function checkDuplicates(link: LinkValue, rels: readonly string[], warn: Warn, field: FieldSoFar): void {
  const { text } = link.target;
  if (link.params.reduce((length, { value }) => length + value.text.length, text.length) > MAX_CHECKED) return;
  const href = field.base === undefined ? text : resolveAgainst(text, field.base);
  const whole = JSON.stringify([href, sortedParams(link)]);
  for (const rel of rels) {
    const hint = hintIdentity(link, rel, href);
    const key = hint ? JSON.stringify(hint) : whole;
    const seen = field.links.get(key) ?? new Set();
    if (seen.has(rel)) {
      warn("duplicate-link", link.offset, `the ${quote(rel)} link to ${quote(text)} is repeated`, "send it once");
    }
    field.links.set(key, seen.add(rel));
  }
}

function checkRelationTypes(link: Attributes, _: readonly string[], warn: Warn): void {
  for (const rel of link.rels) checkRelationType(rel, warn);
}

export const RULES: readonly Rule[] = [
  { name: "target syntax", reads: "target", check: (link, _, warn) => checkUri(link.target, "target", warn) },
  { name: "relation types", reads: "link", check: checkRelationTypes },
  { name: "attributes", reads: "link", check: (link, _, warn) => checkAttributes(link, warn) },
  { name: "preloads", reads: "link", check: checkPreload },
  { name: "origins", reads: "target", appliesTo: (_, rels) => takesOrigin(rels), check: checkOrigin },
  { name: "joined relation types", reads: "link", check: checkJoinedRels },
  { name: "duplicates", reads: "response", check: checkDuplicates },
];
