// The pieces of the producers' samples.

export const LINK = "</b>; rel=next";
export const ISO_TIME = "2026-03-04T10:00:00.123456789Z";
export const COMMON = '192.0.2.1 - - [04/Mar/2026:10:00:00 +0000] "GET /a HTTP/1.1" 200 512';
/** A line that collectors wrap. */
export const LINE = `${COMMON} "-" "curl/8.5.0" "${LINK}"`;
export const QUOTED_LINE = JSON.stringify(LINE);
