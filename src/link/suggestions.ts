// The values that editors suggest for a link. Any other string is accepted too.

/** A plain `string` in the union would absorb the names. */
type OrAny<Names extends string> = Names | (string & {});

export type SuggestedRel = OrAny<
  | "alternate"
  | "api-catalog"
  | "author"
  | "canonical"
  | "cite-as"
  | "collection"
  | "deprecation"
  | "describedby"
  | "dns-prefetch"
  | "edit"
  | "first"
  | "help"
  | "hub"
  | "icon"
  | "item"
  | "last"
  | "license"
  | "linkset"
  | "manifest"
  | "modulepreload"
  | "next"
  | "preconnect"
  | "prefetch"
  | "preload"
  | "prev"
  | "profile"
  | "related"
  | "search"
  | "self"
  | "service-desc"
  | "service-doc"
  | "stylesheet"
  | "sunset"
  | "up"
  | "webmention"
>;

/** The destinations that browsers preload. */
export type SuggestedAs = OrAny<"fetch" | "font" | "image" | "script" | "style" | "track">;
