// Advice on a link-value's parameters, whatever its relation type.

import { holdsUrls, isSingleUse } from "../link.ts";
import { quote, type Warn, type WarningCode } from "./finding.ts";
import { type Attributes, MAX_CHECKED } from "./link-value.ts";
import { checkUri } from "./references.ts";

/** RFC 6838, section 4.2. Parameters such as `codecs` and `profile` are in real use, so they pass. */
const MEDIA_TYPE = /^[a-z\d][\w!#$&^.+-]{0,126}\/[a-z\d][\w!#$&^.+-]{0,126}(?:$|[ \t]*;[ \t]*[\w*-]+=\S)/i;
/** The outline of RFC 5646. No registered language has more than three letters. */
const LANGUAGE_TAG = /^(?:[a-z]{2,3}|[ix](?=-))(?:-[a-z\d]{1,8}){0,32}$/i;
const CARDINAL = /^(?:0|[1-9]\d*)$/;
const QUERY_START = /^(?:(?:not|only) )?(?:all|print|screen|speech|tty|tv|projection|handheld|braille|embossed|aural)$/;

/** Checks the outline of Media Queries 4; what stands in parentheses is mostly the browser's affair. */
function isMediaQueryList(value: string): boolean {
  let outline = "";
  let depth = 0;
  for (const char of value) {
    if (depth === 0) outline += char;
    if (char === "(") depth++;
    else if (char === ")" && --depth < 0) return false;
  }
  const lacksColonOrValue = /(?:^|[\s,])\(\s*(?:[a-z][a-z-]*(?:\s+\d|\s*:\s*\))|\))/i.test(value);
  if (depth > 0 || lacksColonOrValue) return false;
  const queries = outline.toLowerCase().replace(/\s+/g, " ").replace(/\( ?/g, "( ").split(",");
  return (
    value.trim() === "" ||
    queries.every((query) =>
      query
        .trim()
        .split(/ (?:and|or) /)
        .every((term, index) => term === "(" || term === "not (" || (index === 0 && QUERY_START.test(term))),
    )
  );
}

const isContentFormat = (code: string): boolean => CARDINAL.test(code) && Number(code) <= 0xffff;

type Grammar = readonly [code: WarningCode, isValid: (value: string) => boolean, fix: string];

const GRAMMARS: Readonly<Record<string, Grammar>> = {
  type: ["bad-type", (value) => MEDIA_TYPE.test(value), 'write a media type, such as "text/html"'],
  hreflang: ["bad-hreflang", (value) => LANGUAGE_TAG.test(value), 'write one language tag, such as "en" or "pt-BR"'],
  media: ["bad-media", isMediaQueryList, 'write a media query, such as "screen and (min-width: 40em)"'],
  sz: ["bad-sz", (value) => CARDINAL.test(value), "write a number of bytes, in digits without a leading zero"],
  ct: ["bad-ct", (value) => value.split(/ +/).every(isContentFormat), "write CoAP content formats, from 0 to 65535"],
  crossorigin: [
    "bad-crossorigin",
    (value) => /^(?:anonymous|use-credentials|)$/i.test(value),
    'write "anonymous", "use-credentials" or no value',
  ],
  fetchpriority: ["bad-fetchpriority", (value) => /^(?:high|low|auto)$/i.test(value), 'write "high", "low" or "auto"'],
};

/** `parse` keeps repeats of these, but RFC 6690 forbids them, or a browser reads only one. */
const ALSO_SINGLE_USE = /^(?:rt|if|sz|as|crossorigin|fetchpriority)$/;

export function checkAttributes({ params }: Attributes, warn: Warn): void {
  // The first `rel` is not among the parameters.
  const seen = new Set(["rel"]);
  for (const { name, offset, value } of params) {
    if (seen.has(name) && (isSingleUse(name) || ALSO_SINGLE_USE.test(name))) {
      const fix = /^(?:rel|rt|if)$/.test(name) ? `list the values in one, as ${name}="a b"` : "keep only one";
      warn("repeated-parameter", offset, `${quote(name)} may stand only once in a link, but is repeated`, fix);
      continue;
    }
    seen.add(name);

    if (Object.hasOwn(GRAMMARS, name)) {
      const [code, isValid, fix] = GRAMMARS[name];
      if (value.text.length <= MAX_CHECKED && !isValid(value.text))
        warn(code, offset, `malformed ${name} ${quote(value.text)}`, fix);
    } else if (name === "anchor") {
      checkUri(value, "anchor", warn);
    } else if (name === "rev") {
      warn("deprecated-rev", offset, '"rev" is deprecated', "use rel with the opposite relation type");
    } else if (/[^\0-\x7f]/.test(value.text)) {
      const fix = holdsUrls(name)
        ? "percent-encode its URLs"
        : "use the starred form (name*=UTF-8''text) and percent-encode the text";
      warn("non-ascii-value", offset, `clients disagree on how to read the non-ASCII text of ${quote(name)}`, fix);
    }
  }
}
