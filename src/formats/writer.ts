// What the writers share. They take links in batches, so that `convert` need not hold them all.

import { Link, type Param } from "../link/link.ts";
import { type LinkItems, toLinks } from "../link/link-init.ts";

/** Something about a link that the format cannot hold. */
export interface Loss {
  readonly link: Link;
  /** What cannot be held, and what was written in its place. */
  readonly message: string;
}

export interface WriteOptions {
  /**
   * Hears of all that the format cannot hold. With it, a link or parameter whose name cannot be
   * written is left out. Without it, that is a `TypeError`.
   */
  onLoss?: ((loss: Loss) => void) | undefined;
}

export interface Writer {
  /** Returns the part of the document that can be written already. */
  add(links: readonly Link[]): string;
  /** The rest of the document. */
  end(): Iterable<string>;
}

export function writeAll(writer: Writer, links: LinkItems): string {
  return writer.add(toLinks(links)) + [...writer.end()].join("");
}

/** Reports what one format cannot hold. */
export class Losses {
  readonly #format: string;
  readonly #onLoss: WriteOptions["onLoss"];

  constructor(format: string, options: WriteOptions | undefined) {
    this.#format = format;
    this.#onLoss = options?.onLoss;
  }

  /** The nearest thing that the format has was written. */
  approximate(link: Link, what: string, outcome: string): void {
    this.#onLoss?.({ link, message: `${this.#format} cannot hold ${what}; ${outcome}` });
  }

  refuse(link: Link, what: string, part: "link" | "parameter"): void {
    if (!this.#onLoss) throw new TypeError(`${this.#format} cannot hold ${what}`);
    this.approximate(link, what, `the ${part} was left out`);
  }

  refuseRel(link: Link): void {
    this.refuse(link, link.rel ? `the relation type ${JSON.stringify(link.rel)}` : "an empty relation type", "link");
  }

  refuseParam(link: Link, name: string): void {
    this.refuse(link, `a parameter named ${JSON.stringify(name)}`, "parameter");
  }

  repeat(link: Link, name: string): void {
    this.approximate(link, `a second ${JSON.stringify(name)}`, "the first was kept");
  }

  valueless(link: Link, name: string): void {
    this.approximate(link, `${JSON.stringify(name)} without a value`, "it was written as an empty string");
  }
}

/** A writer of items between `open` and `close`. `empty` is the document that has none. */
export function listWriter(
  itemsOf: (links: readonly Link[]) => string[],
  { open = "", separator = ",", close = "", empty = "" },
): Writer {
  let isEmpty = true;
  return {
    add(links) {
      const items = itemsOf(links);
      if (items.length === 0) return "";
      const text = (isEmpty ? open : separator) + items.join(separator);
      isEmpty = false;
      return text;
    },
    end: () => [isEmpty ? empty : close],
  };
}

export function append<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!groups.get(key)?.push(value)) groups.set(key, [value]);
}

export const plainName = (name: string): string => (name.endsWith("*") ? name.slice(0, -1) : name);
export const isStarred = (param: Param): boolean => param[0].endsWith("*") || Boolean(param[2]);

/** A link's parameters by member name, without those that would pass for the link's own members. */
export function groupParams(link: Link, losses: Losses, nameOf: (param: Param) => string): Map<string, Param[]> {
  const groups = new Map<string, Param[]>();
  for (const param of link.params) {
    const name = nameOf(param);
    if (/^(?:href|rel|anchor)$/.test(name) || param[0].endsWith("**")) losses.refuseParam(link, param[0]);
    else append(groups, name, param);
  }
  return groups;
}

/** For formats whose text is all Unicode and has no languages: `name*` takes the place of `name`. */
export function unstarParams(link: Link, losses: Losses): [name: string, params: Param[]][] {
  return Array.from(
    groupParams(link, losses, (param) => plainName(param[0])),
    ([name, params]) => {
      const starred = params.filter(isStarred);
      if (starred.length === 0) return [name, params];
      const quoted = JSON.stringify(name);
      if (starred.length < params.length) {
        losses.approximate(link, `both forms of ${quoted}`, "the starred one was kept");
      }
      if (starred.some((param) => param[2])) losses.approximate(link, `the language of ${quoted}`, "the text was kept");
      return [name, starred];
    },
  );
}

/** The link with another anchor or other parameters, for writing. */
export function rewrite(link: Link, anchor: string | undefined, params: readonly Param[]): Link {
  if (anchor === link.anchor && params === link.params) return link;
  return new Link(link.target, link.href, link.rel, anchor, link.context, params, undefined);
}

/** The anchor, resolved as the target is: what is written may be read against another base. */
export function resolvedAnchor(link: Link): string | undefined {
  return link.anchor === undefined ? undefined : (link.context ?? link.anchor);
}

/** A JSON object on one line. Its members keep their order, and any name is only data. */
export function jsonObject(members: readonly (readonly [name: string, value: unknown])[]): string {
  const parts = members.map(([name, value]) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`);
  return ["{ ", parts.join(", "), " }"].join("");
}

/** A JSON array or object with one item on each line, for a place that is indented by `indent`. */
export function* jsonBlock(brackets: "[]" | "{}", indent: string, items: Iterable<string | Iterable<string>>) {
  let before = `${brackets[0]}\n`;
  for (const item of items) {
    if (typeof item === "string") yield `${before}${indent}  ${item}`;
    else {
      yield `${before}${indent}  `;
      yield* item;
    }
    before = ",\n";
  }
  yield before === ",\n" ? `\n${indent}${brackets[1]}` : brackets;
}

export function* jsonMember(name: string, value: Iterable<string>): Generator<string> {
  yield `${JSON.stringify(name)}: `;
  yield* value;
}
