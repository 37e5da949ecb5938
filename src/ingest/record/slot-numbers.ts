// The slots: numbered places for what a log tells of a response. The kernel shares this file, so it has only integers.

export const NO_SLOT = 0;
export const LINK_SLOT = 1;
export const URL_SLOT = 2;
/** A path with its query. */
export const TARGET_SLOT = 3;
export const PATH_SLOT = 4;
export const QUERY_SLOT = 5;
export const SCHEME_SLOT = 6;
export const HOST_SLOT = 7;
export const PORT_SLOT = 8;
export const STATUS_SLOT = 9;
export const TIME_SLOT = 10;
/** For a producer that names no scheme: an object that shows `http`, and one that makes it `https`. */
export const PLAIN_SLOT = 11;
export const TLS_SLOT = 12;
/** A wrapped line. */
export const MESSAGE_SLOT = 13;
export const METHOD_SLOT = 14;
export const SLOTS = 15;

// Of several values for one slot, the highest rank wins.
/** Of the field that a proxy got from its upstream. */
export const UPSTREAM_RANK = 1;
/** Of a Link field that is logged as empty. */
export const EMPTY_LINK_RANK = 2;
/** Of a mere `link` in an object that does not say whose it is. */
export const NESTED_LINK_RANK = 3;
export const ROOT_LINK_RANK = 4;
/** Above the rank that any name gives. */
export const MAX_RANK = 39;
/** Of what the user named. */
export const NAMED_RANK = 120;
/** Added to the rank of a value that lies in the same JSON object as the Link field. */
export const OWN_BONUS = 128;
