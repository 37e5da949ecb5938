// What a part of a text line may look like. assembly/scanner/traits.ts gives the same answers.

import * as trait from "./trait-bits.ts";

export const TRAITS: Readonly<Record<number, RegExp>> = {
  [trait.IS_REQUEST]: /^[A-Z]+ (?:\/|https?:\/\/)/,
  [trait.IS_URL]: /^https?:\/\//,
  [trait.IS_REFERER]: /^(?:-?$|[a-z-]+:\/\/)/,
  [trait.IS_CODE]: /^\d{3}$/,
  [trait.IS_STATUS]: /^[1-5]\d\d$/,
  // A size, a duration or an address.
  [trait.IS_SIZE]: /^(?:-|[\d.:]+)$/,
  [trait.IS_TIME]: /^\[?(?:\d...-..-..|\d.\/[A-Z]..\/....:)|^\d.{9}\.\d..$/,
  // The start of a user agent.
  [trait.IS_PRODUCT]: /^[A-Za-z][\w.-]*\/v?\d/,
  // A name and a port.
  [trait.IS_SERVER]: /^[A-Za-z][\w.-]*:\d/,
  [trait.IS_BLANK]: /^-?$/,
  [trait.IS_BRACED]: /^\{/,
  // A URL, a label, or a mark of an error line: something that sets it apart from the usual run of words.
  [trait.HAS_NAMES]: /\/\/|[=#]|\] \[/,
};
