// Reference resolution by RFC 3986 section 5.2, with no other normalisation.

const SCHEME = /^[a-z][a-z\d+.-]*:/i;
const COMPONENTS = /^([a-z][a-z\d+.-]*:)?(\/\/[^/?#]*)?([^?#]*)([^#]*)/i;
const ORIGIN = /[^:]*:(?:\/\/[^/?#]*)?/y;
const DOT_SEGMENT = /(?:^|[/:])\.\.?(?:[/?#]|$)/;

/** The components of the last base that was split, each with its delimiter. */
let lastBase: RegExpExecArray | undefined;

/** Section 5.2.4, in linear time. It goes from the end, where a segment's fate is known, so none need wait in a list. */
function removeDotSegments(path: string): string {
  if (!DOT_SEGMENT.test(path)) return path;
  const leadingDots = path.search(/(?:^|\/)(?!\.\.?(?:\/|$))|$/);
  const first = leadingDots === 0 ? 0 : leadingDots + 1;
  const kept: string[] = [];
  let output = "";
  for (let end = path.length, removals = 0; end > first; ) {
    const start = Math.max(first, path.lastIndexOf("/", end - 1));
    const segment = path.slice(start, end);
    if (segment === "/." || segment === "/..") {
      if (end === path.length) output = "/";
      if (segment === "/..") removals++;
    } else if (removals > 0) removals--;
    else kept.push(segment);
    // A list of all the segments of a very long path would take many times its size.
    if (kept.length > 4096) output = kept.splice(0).reverse().join("") + output;
    end = start;
  }
  return kept.reverse().join("") + output;
}

export function isAbsolute(uri: string): boolean {
  return SCHEME.test(uri);
}

/** `resolve`, for a base that is known to be absolute. */
export function resolveAgainst(reference: string, base: string): string {
  if (!DOT_SEGMENT.test(reference)) {
    if (reference[0] !== "/") {
      if (isAbsolute(reference)) return reference;
    } else {
      // A base that changes from call to call is not worth splitting.
      ORIGIN.lastIndex = 0;
      ORIGIN.test(base);
      return base.slice(0, reference[1] === "/" ? base.indexOf(":") + 1 : ORIGIN.lastIndex) + reference;
    }
  }
  if (lastBase?.input !== base) lastBase = COMPONENTS.exec(base) as RegExpExecArray;
  const [, baseScheme, baseAuthority = "", basePath, baseQuery] = lastBase;
  const [head, scheme, authority, path, query] = COMPONENTS.exec(reference) as RegExpExecArray;
  const fragment = reference.slice(head.length);
  if (scheme || authority)
    return (scheme ?? baseScheme) + (authority ?? "") + removeDotSegments(path) + query + fragment;
  const origin = baseScheme + baseAuthority;
  if (!path) return origin + basePath + (query || baseQuery) + fragment;
  // Section 5.2.3.
  const directory = baseAuthority && !basePath ? "/" : basePath.slice(0, basePath.lastIndexOf("/") + 1);
  return origin + removeDotSegments(path[0] === "/" ? path : directory + path) + query + fragment;
}

/** Throws a `TypeError` unless `base` is an absolute URI. */
export function checkBase(base: string | URL): string {
  const uri = typeof base === "string" ? base : base?.href;
  if (typeof uri !== "string" || !isAbsolute(uri)) {
    throw new TypeError(`base must be an absolute URI, not ${JSON.stringify(base)}`);
  }
  return uri;
}

export function withoutFragment(uri: string): string {
  const hash = uri.indexOf("#");
  return hash < 0 ? uri : uri.slice(0, hash);
}

/**
 * Resolves a reference against an absolute base (RFC 3986, section 5.2).
 * Unlike `new URL`, it changes nothing else: cursors, case and `{templates}` stay as they are.
 */
export function resolve(reference: string, base: string | URL): string {
  if (typeof reference !== "string") throw new TypeError("reference must be a string");
  return resolveAgainst(reference, checkBase(base));
}
