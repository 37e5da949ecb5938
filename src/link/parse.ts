import { inOrder, type Problem } from "../engine/problems.ts";
import { tokenize } from "../engine/state.ts";
import { asBytes, decodeText } from "../engine/text.ts";
import { build, type LinkSink } from "./builder.ts";
import { collect, LinkCollector } from "./collect.ts";
import { LinkLimitError, LinkSyntaxError } from "./errors.ts";
import { Links } from "./links.ts";
import { type ParseOptions, type Settings, settle } from "./settings.ts";

export { LinkCollector };

type FieldLine = string | ArrayBufferView | ArrayBuffer;

/** A field value as text or UTF-8, its separate field lines, or nothing. */
export type ParseInput = FieldLine | readonly FieldLine[] | null | undefined;

/** Admits the type of Node's `getHeader`, which has `number` for the sake of other fields, but not a number alone. */
export type NodeHeader<Header> = string extends Header ? Header : never;

const DEFAULTS = /* @__PURE__ */ settle({});

/** Gives `sink` the links of one value, and returns its problems in order. */
export function readValue(text: string, settings: Settings, sink: LinkSink, tokenizer = tokenize): Problem[] {
  const problems: Problem[] = [];
  const { words, length } = tokenizer(text, problems);
  build(text, words, 0, length, settings, sink, problems);
  return checkProblems(problems, settings);
}

function checkProblems(problems: Problem[], { strict }: Settings): Problem[] {
  if (inOrder(problems).length > 0 && strict) throw new LinkSyntaxError(problems[0]);
  return problems;
}

/** The links and problems of one value. */
export function parseValue(text: string, settings: Settings, tokenizer = tokenize): Links {
  const problems: Problem[] = [];
  const { words, length } = tokenizer(text, problems);
  const links = collect(text, words, 0, length, settings, problems);
  return new Links(links, checkProblems(problems, settings));
}

/** The text of one field line. Throws for a wrong type or length. */
export function decodeFieldLine(line: unknown, maxLength: number): string {
  const source = typeof line === "string" ? line : asBytes(line);
  if (source === undefined) throw new TypeError("a Link value must be a string, bytes, or an array of those");
  if (source.length > maxLength) throw new LinkLimitError(maxLength);
  return typeof source === "string" ? source : decodeText(source);
}

/**
 * Parses a `Link` field (RFC 8288). What is not well-formed is repaired where the sender's
 * meaning is plain, and listed in `problems`. A problem in one field line never reaches the next.
 */
export function parse<Header extends ParseInput | number>(input: NodeHeader<Header>, options?: ParseOptions): Links;
/** Parses a `Link` field (RFC 8288), and lists what it repaired in `problems`. */
export function parse(input: ParseInput, options?: ParseOptions): Links;
export function parse(input: unknown, options?: ParseOptions): Links {
  const settings = options ? settle(options) : DEFAULTS;
  const isOneValue = typeof input === "string" && input.length <= settings.maxLength;
  return isOneValue ? parseValue(input, settings) : parseFieldLines(input, settings);
}

function parseFieldLines(input: unknown, settings: Settings): Links {
  const lines: readonly unknown[] = Array.isArray(input) ? input : input === null || input === undefined ? [] : [input];
  const values = lines.map((line) => parseValue(decodeFieldLine(line, settings.maxLength), settings));
  return new Links(
    values.flatMap(({ all }) => all),
    values.flatMap(({ problems }) => problems),
  );
}
