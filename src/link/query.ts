import { type Link, textOf } from "./link.ts";
import { invalid } from "./link-init.ts";

/**
 * Fields or parameters that a link must all match. `*` alone or `true` means present, `false`
 * absent, and a leading or trailing `*` is a wildcard (RFC 6690, section 4.1).
 */
export type Criteria = Readonly<Record<string, string | number | boolean | RegExp | undefined>>;

/** A relation type, a pattern for it, a list of those by preference, a predicate, or criteria. */
export type Query = string | RegExp | readonly (string | RegExp)[] | ((link: Link) => unknown) | Criteria;

type Test<T> = (subject: T) => unknown;

function textTest(pattern: string | RegExp, ignoreCase: boolean, wildcards: boolean): Test<string> {
  if (pattern instanceof RegExp) {
    // `search` ignores `lastIndex`, so a global pattern finds every link.
    const regexp = ignoreCase && !pattern.ignoreCase ? new RegExp(pattern, `${pattern.flags}i`) : pattern;
    return (text) => text.search(regexp) >= 0;
  }
  const fold = (text: string): string => (ignoreCase ? text.toLowerCase() : text);
  const anyStart = wildcards && pattern.startsWith("*");
  const anyEnd = wildcards && pattern.endsWith("*");
  const core = fold(pattern.slice(anyStart ? 1 : 0, anyEnd ? -1 : undefined));
  if (anyStart && anyEnd) return (text) => fold(text).includes(core);
  if (anyStart) return (text) => fold(text).endsWith(core);
  if (anyEnd) return (text) => fold(text).startsWith(core);
  return (text) => fold(text) === core;
}

function valuesOf(link: Link, name: string): string[] {
  if (name === "href") return [link.href, link.target];
  if (name === "rel" || name === "target" || name === "anchor" || name === "context") {
    return typeof link[name] === "string" ? [link[name]] : [];
  }
  const values = link.params.filter((param) => param[0] === name || param[0] === `${name}*`).map(textOf);
  return /^(rt|if|rev)$/.test(name) ? values.flatMap((value) => [value, ...value.split(" ")]) : values;
}

export function linkTest(query: unknown): Test<Link> {
  if (typeof query === "function") return query as Test<Link>;
  if ((typeof query === "string" && query.trim()) || query instanceof RegExp) {
    const test = textTest(query, true, false);
    return (link) => test(link.rel);
  }
  const criteria = typeof query === "object" && !Array.isArray(query) ? Object.entries(query ?? {}) : [];
  const tests = criteria.flatMap(([key, wanted]): Test<Link>[] => {
    if (wanted === undefined) return [];
    const name = key.toLowerCase();
    const pattern = wanted instanceof RegExp ? wanted : typeof wanted === "boolean" ? "*" : String(wanted);
    const test = textTest(pattern, /^(rel|rev|type|hreflang)$/.test(name), true);
    return [(link) => valuesOf(link, name).some(test) === (wanted !== false)];
  });
  if (tests.length === 0) throw invalid("query, which is blank", query);
  return (link) => tests.every((test) => test(link));
}

const testsOf = (query: Query): Test<Link>[] =>
  Array.isArray(query) && query.length > 0 ? query.map(linkTest) : [linkTest(query)];

/** The first of the links that `select` would give. It looks no further than that link. */
export function selectFirst(links: readonly Link[], query: Query): Link | undefined {
  for (const test of testsOf(query)) {
    const link = links.find((link) => test(link));
    if (link) return link;
  }
  return undefined;
}

/** The links that match: in order, and for a list, by preference first. */
export function select(links: readonly Link[], query: Query): Link[] {
  const found = testsOf(query).map((test) => links.filter((link) => test(link)));
  return found.length === 1 ? found[0] : [...new Set(found.flat())];
}
