// Where a JSON key may stand. The kernel shares this file, so it has only integers. It tells the first three apart.

export const ROOT_SCOPE = 0;
/** Nothing inside fills a slot. */
export const IGNORED_SCOPE = 1;
/** An object under a key without a meaning, which may be a record of its own. */
export const NESTED_SCOPE = 2;
/** Inside the request, a `link` is the client's, and inside the response a `path` is not the request's. */
export const REQUEST_SCOPE = 3;
export const REQUEST_HEADERS_SCOPE = 4;
export const RESPONSE_SCOPE = 5;
/** Headers that do not say whose they are. */
export const HEADERS_SCOPE = 6;
export const URL_SCOPE = 7;
export const STATUS_SCOPE = 8;
/** A client's parameters, but also the body of a browser's event. */
export const PARAMS_SCOPE = 9;
/** Inside the field that the user named, which may be a whole set of headers. */
export const NAMED_SCOPE = 10;
/** What a proxy asked and was told. */
export const UPSTREAM_SCOPE = 11;
/** Scopes from here on are steps along the paths that the user named. */
export const FIRST_STEP = 12;
