import type { Problem } from "../../engine/problems.ts";
import { tokenize } from "../../engine/state.ts";
import { build } from "../builder.ts";
import { decodeFieldLine, type NodeHeader, type ParseInput } from "../parse.ts";
import { type ParseOptions, type Settings, settle } from "../settings.ts";
import { type Finding, toFinding, type Warn } from "./finding.ts";
import { type Attributes, readLinkValues } from "./link-value.ts";
import { type FieldSoFar, identityOf, RULES, type Rule } from "./rules.ts";

/** nginx's default `proxy_buffer_size` on most systems, which must hold a response's whole head. */
const PROXY_BUFFER = 4096;

function utf8Length(text: string): number {
  if (!/[^\0-\x7f]/.test(text)) return text.length;
  let length = 0;
  for (const char of text) length += char.length > 1 ? 4 : char < "\x80" ? 1 : char < "\u0800" ? 2 : 3;
  return length;
}

function checkSize(text: string, field: FieldSoFar, warn: Warn): void {
  if (field.bytes > PROXY_BUFFER) return;
  field.bytes += utf8Length(text);
  if (field.bytes <= PROXY_BUFFER) return;
  const reach =
    field.size > field.bytes ? `has ${field.size} bytes, and passes the limit` : `reaches ${field.bytes} bytes`;
  const cause = `proxies may refuse the response, as the field ${reach} with the value`;
  warn("large-field", 0, cause, `send fewer links: by default nginx allows ${PROXY_BUFFER} bytes for all headers`);
}

/** What can be told of a link before its target is known. */
export interface Foresight {
  readonly rels: readonly string[];
  /** For each relation type, a text that any duplicate of the link shares. */
  readonly identities: readonly string[];
  /** Whether it has a problem, or a finding by a rule that reads the link alone. */
  readonly hasFinding: boolean;
  /** The rules that read more, and could speak of it. */
  readonly open: readonly Rule[];
}

const appliesTo = (rule: Rule, link: Attributes, rels: readonly string[]): boolean =>
  rule.reads !== "target" || (rule.appliesTo?.(link, rels) ?? true);

const relsOf = (link: Attributes): string[] => link.rels.map((rel) => rel.text.toLowerCase());

/** Holds values to a list of rules. */
export class Linter {
  readonly #settings: Settings;
  readonly #rules: readonly Rule[];

  constructor(settings: Settings, rules = RULES) {
    this.#settings = settings;
    this.#rules = rules;
  }

  /** The findings of one field line, in order. The lines of one field share `field`. */
  check(text: string, field = newField([text], this.#settings.base), tokenizer = tokenize): Finding[] {
    const problems: Problem[] = [];
    const tape = tokenizer(text, problems);
    build(text, tape.words, 0, tape.length, this.#settings, { add() {} }, problems);
    const findings = problems.map(toFinding);
    const warn: Warn = (code, offset, cause, fix) => {
      findings.push({ code, offset, message: `${cause} at offset ${offset}; ${fix}`, severity: "warning" });
    };

    checkSize(text, field, warn);
    for (const link of readLinkValues(text, tape)) {
      const rels = relsOf(link);
      for (const rule of this.#rules) if (appliesTo(rule, link, rels)) rule.check(link, rels, warn, field);
    }
    return findings.sort((a, b) => a.offset - b.offset);
  }

  /** For the text of one link-value from the ">" of its target on. */
  foresee(rest: string): Foresight {
    const text = `<${rest}`;
    const alone = this.#rules.filter(({ reads }) => reads === "link");
    const hasFinding = new Linter(this.#settings, alone).check(text).length > 0;
    const links = [...readLinkValues(text, tokenize(text, []))];
    const open = this.#rules.filter(
      (rule) => rule.reads !== "link" && links.some((link) => appliesTo(rule, link, relsOf(link))),
    );
    const identities = links.flatMap((link) => relsOf(link).map((rel) => identityOf(link, rel)));
    return { rels: links.flatMap(relsOf), identities, hasFinding, open };
  }
}

export function newField(lines: readonly string[], base: string | undefined): FieldSoFar {
  return { base, links: new Map(), bytes: 0, size: lines.reduce((size, line) => size + utf8Length(line), 0) };
}

/**
 * Checks a `Link` field. What `parse` reports as a problem is an error, and advice is a warning.
 * Findings come in order of offset; with several field lines, line by line, and each message names its line.
 */
export function validate<Header extends ParseInput | number>(
  input: NodeHeader<Header>,
  options?: ParseOptions,
): Finding[];
/** Checks a `Link` field, and gives errors and warnings in order of offset. */
export function validate(input: ParseInput, options?: ParseOptions): Finding[];
export function validate(input: unknown, options?: ParseOptions): Finding[] {
  const settings = settle(options ?? {});
  const linter = new Linter(settings);
  const lines: readonly unknown[] = Array.isArray(input) ? input : input === null || input === undefined ? [] : [input];
  const texts = lines.map((line) => decodeFieldLine(line, settings.maxLength));
  const field = newField(texts, settings.base);
  return texts.flatMap((text, index) => {
    const findings = linter.check(text, field);
    if (lines.length === 1) return findings;
    return findings.map((finding) => ({ ...finding, message: `field line ${index + 1}: ${finding.message}` }));
  });
}
