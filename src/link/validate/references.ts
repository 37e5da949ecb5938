// Advice on what names a resource: targets, anchors and relation types.

import { percentEncode } from "../ext-value.ts";
import { isAbsolute } from "../resolve.ts";
import { quote, type Warn } from "./finding.ts";
import type { Span } from "./link-value.ts";
import { knownNames, nearestName } from "./relations.ts";

/** RFC 3986 allows brackets only around an IP literal. */
const IP_LITERAL = /^(?:[a-z][a-z\d+.-]*:)?\/\/(?:[\w.~!$&'()*+,;=:%-]*@)?\[[\w:.%~-]+\]/i;
const NOT_IN_URI = /[^\w.~!$&'()*+,;=:@/?#%-]|%(?![\dA-Fa-f]{2})/gu;

/** Warns of the first character that RFC 3986 does not allow where it stands. */
export function checkUri(uri: Span, what: string, warn: Warn): void {
  const { text } = uri;
  NOT_IN_URI.lastIndex = IP_LITERAL.exec(text)?.[0].length ?? 0;
  const index = NOT_IN_URI.exec(text)?.index ?? text.indexOf("#", text.indexOf("#") + 1);
  if (index < 0) return;
  const [char] = text.slice(index, index + 2);
  const fix =
    char === "{" && text.includes("}", index)
      ? "expand the template, or send it in a Link-Template field"
      : `percent-encode it as ${percentEncode(char, /.+/gs)}`;
  warn("bad-uri", uri.at(index), `a URI may not hold the ${quote(char)} in the ${what}`, fix);
}

export function checkRelationType(rel: Span, warn: Warn): void {
  const name = rel.text.toLowerCase();
  if (isAbsolute(name)) checkUri(rel, "relation type", warn);
  else if (!knownNames().has(name)) {
    const nearest = nearestName(name);
    const fix = nearest ? `write ${quote(nearest)} if you meant that,` : "use a registered name,";
    const cause = `relation type ${quote(rel.text)} is neither registered nor a URI`;
    warn("unknown-rel", rel.at(), cause, `${fix} or a URI for a type of your own`);
  }
}
