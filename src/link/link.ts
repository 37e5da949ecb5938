/** A target attribute. A valueless one is `true`; a starred one may carry its language. */
export type Param = readonly [name: string, value: string | true, language?: string];

export const NO_PARAMS: readonly Param[] = Object.freeze([]);

/** A URI that a field can hold as it is. Four characters at a step, and without the rare "!", V8 runs it almost twice as fast. */
export const PLAIN_URI: RegExp = /^(?:[#-;=?-~][#-;=?-~][#-;=?-~][#-;=?-~])*[#-;=?-~]{0,3}$/;

/** Whether only the first parameter of this name counts (RFC 8288, sections 3.3 and 3.4.1). */
export function isSingleUse(name: string): boolean {
  return (
    name === "title" || name === "type" || name === "media" || name === "title*" || name === "rel" || name === "anchor"
  );
}

/** Whether the parameter's value is made of URLs. Their readers know no starred form, so they are percent-encoded. */
export function holdsUrls(name: string): boolean {
  return /^(?:imagesrcset|profile|deprecation|var-base)$/.test(name);
}

/**
 * Whether two links come from one link-value, such as `</4>; rel="next last"`. Those share their `params`
 * array, also an empty one, and no other links do.
 */
export function isSameLinkValue(a: Pick<Link, "params">, b: Pick<Link, "params">): boolean {
  return a.params === b.params && a.params !== NO_PARAMS;
}

/** Registered relation types are lowercased; extension types, which are URIs, keep their case. */
export function normalizeRel(rel: string): string {
  return rel.includes(":") ? rel : rel.toLowerCase();
}

/** The place of the last parameter of this name, or -1. */
export function indexOfParam(params: readonly Param[], name: string): number {
  let index = params.length - 1;
  while (index >= 0 && params[index][0] !== name) index--;
  return index;
}

export const textOf = (param: Param): string => (param[1] === true ? "" : param[1]);

/** The base that a link was resolved against. A template needs it: it is expanded first. */
export let baseOf: (link: Link) => string | undefined;

/** A URI that was seen to need no encoding when the link was made. It spares the writer a check, if `href` is still that. */
export let plainUriOf: (link: Link) => string | undefined;

/** One link, with one relation type (RFC 8288, section 2). Get links from `parse` or `Links.from`. */
export class Link {
  /** The text between `<` and `>`. */
  declare readonly target: string;
  /** `target`, resolved against the base if there was one. */
  declare readonly href: string;
  declare readonly rel: string;
  /** The `anchor` parameter, as written. */
  declare readonly anchor: string | undefined;
  /** The resource that the link is from, or `null` if it is anonymous. */
  declare readonly context: string | null;
  /** Every parameter but `rel` and `anchor`, in order. */
  declare readonly params: readonly Param[];
  readonly #base: string | undefined;
  readonly #plainUri: string | undefined;

  static {
    baseOf = (link) => link.#base;
    // A proxy of a link has no private fields.
    plainUriOf = (link) => (#plainUri in link ? link.#plainUri : undefined);
  }

  /** @internal */
  constructor(
    target: string,
    href: string,
    rel: string,
    anchor: string | undefined,
    context: string | null,
    params: readonly Param[],
    base: string | undefined,
    plainUri?: string,
  ) {
    this.target = target;
    this.href = href;
    this.rel = rel;
    this.anchor = anchor;
    this.context = context;
    this.params = params;
    this.#base = base;
    this.#plainUri = plainUri;
  }

  /** The parameter's first value, `""` if it is valueless. `name*` is preferred to `name`. */
  get(name: string): string | undefined {
    return this.getAll(name)[0];
  }

  /** Every value of `name*`, or else of `name`, which RFC 8187 makes a mere fallback. */
  getAll(name: string): string[] {
    const plain = name.toLowerCase();
    const starred = this.params.filter((param) => param[0] === `${plain}*`);
    return (starred.length > 0 ? starred : this.params.filter((param) => param[0] === plain)).map(textOf);
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  get title(): string | undefined {
    return this.get("title");
  }

  get type(): string | undefined {
    return this.get("type");
  }

  /** `hreflang`, or else the language of `title*`. */
  get language(): string | undefined {
    return this.get("hreflang") ?? this.params.find((param) => param[0] === "title*")?.[2];
  }
}
