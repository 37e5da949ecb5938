// Writes the parts of a field value, so that no text can end a link or a header early.

import { TOKEN } from "../engine/grammar.ts";
import { MAX_PARAMS, MAX_RELS } from "../engine/tape.ts";
import { encodeExtValue, percentEncode } from "./ext-value.ts";
import {
  holdsUrls,
  indexOfParam,
  isSameLinkValue,
  isSingleUse,
  type Link,
  normalizeRel,
  type Param,
  PLAIN_URI,
  plainUriOf,
  textOf,
} from "./link.ts";
import { invalid } from "./link-init.ts";
import { remembering } from "./remembering.ts";

const PRINTABLE = /^[ -~]*$/;
/** A token without `'`, which a reader might take for a quote. */
const BARE_VALUE = /^[\w!#$%&*+.^`|~-]+$/;

function escapeQuotes(text: string): string {
  return /["\\]/.test(text) ? text.replace(/["\\]/g, "\\$&") : text;
}

export function encodeUri(uri: string): string {
  return PLAIN_URI.test(uri) ? uri : percentEncode(uri, /[^!#-;=?-~]+/g);
}

/** Visible ASCII, or an IRI, which `encodeRel` makes a URI. */
export function isWritableRel(rel: string): boolean {
  return /^[!-~]+$/.test(rel) || (rel.includes(":") && !/[\0- \x7f]/.test(rel));
}

/** RFC 8288 section 2.1.2 compares extension types as URIs, so an IRI keeps its meaning. */
export function encodeRel(rel: string): string {
  return PRINTABLE.test(rel) ? rel : normalizeRel(percentEncode(rel, /[^ -~]+/g));
}

/** The parameter without need of a star, if it is one whose readers know no starred form. */
export function avoidStar(param: Param): Param {
  const [name, value, language] = param;
  if (value === true || language || !(holdsUrls(name) || name === "imagesizes") || PRINTABLE.test(value)) return param;
  // These are lists, which callers may spread over lines.
  return [name, percentEncode(value.replace(/[ \t\r\n]+/g, " "), /[^ -~]+/g)];
}

/** What follows a target: its bracket and its relation types. */
interface Closing {
  readonly rels: readonly string[];
  readonly text: string;
  /** The same up to the next target, since each part costs time to join. */
  readonly beforeLink: string;
}

export const closeWith = /* @__PURE__ */ remembering((given): Closing => {
  const rels = given.split(" ");
  const parts = given ? ['>; rel="', escapeQuotes(rels.map(encodeRel).join(" ")), '"'] : [">"];
  return { rels, text: parts.join(""), beforeLink: [...parts, ", <"].join("") };
});

/** Stands before the first link. */
export const START: Closing = { rels: [], text: "", beforeLink: "<" };

/** With one more relation type, if that is new and there is room for it. */
function extend({ rels }: Closing, rel: string): Closing | undefined {
  if (!rel || rel.includes(" ") || !rels[0] || rels.length >= MAX_RELS || rels.includes(rel)) return undefined;
  return closeWith([...rels, rel].join(" "));
}

const formatName = /* @__PURE__ */ remembering((name) => {
  if (!TOKEN.test(name) || name === "rel" || name === "anchor") throw invalid("parameter name", name);
  return ["; ", name, "="].join("");
});

/** `lead`, which is `; name=`, and the value as a token or a quoted string. `undefined` unless it is printable ASCII. */
export function formatAssignment(name: string, lead: string, value: string): string | undefined {
  // Older readers know `title` only in quotes (RFC 8288, section 3).
  if (name !== "title" && BARE_VALUE.test(value)) return lead + value;
  if (/^[ !#-[\]-~]*$/.test(value)) return `${lead}"${value}"`;
  return PRINTABLE.test(value) ? `${lead}"${escapeQuotes(value)}"` : undefined;
}

/** Writes `; name=value`, or gives `undefined` if the name or the value calls for the starred form. */
function formatPlainParam(param: Param): string | undefined {
  const name = param[0];
  const value = param[1];
  const lead = formatName(name);
  if (param[2] || name.charCodeAt(name.length - 1) === 0x2a) return undefined;
  if (value === true) return `; ${name}`;
  return formatAssignment(name, lead, value);
}

export function formatParam(param: Param): string {
  const plain = formatPlainParam(param);
  if (plain) return plain;
  const [name, value, language = ""] = param;
  if (value === true) throw invalid("valueless parameter", name);
  if (!/^[\w-]*$/.test(language)) throw invalid("language", language);
  return `; ${name.replace(/\*?$/, "*")}=${encodeExtValue(value, language)}`;
}

/**
 * A reader ignores `name` beside `name*`, so the values of one name take the star all or none.
 * Beside a given `name*`, the plain one stays a fallback, and is percent-encoded to fit.
 */
export function alignStars(given: readonly Param[]): readonly Param[] {
  const params = given.map(avoidStar);
  const unfit = params.filter(([, value, language]) => language || !PRINTABLE.test(`${value}`));
  const names = new Set(params.map(([name]) => name));
  const unfitNames = new Set(unfit.map(([name]) => name));
  return params.map((param) => {
    const [name, value, language = ""] = param;
    if (!unfitNames.has(name) || /\*$|^(rel|anchor)$/.test(name)) return param;
    if (language || !names.has(`${name}*`)) return [`${name}*`, textOf(param), language];
    return value === true ? [name, value] : [name, percentEncode(value, /[^ -~]+/g)];
  });
}

function formatParams(params: readonly Param[], isAligned?: boolean): string {
  let text = "";
  for (let index = 0; index < params.length; index++) {
    const param = params[index];
    const written = isAligned ? formatParam(param) : formatPlainParam(param);
    if (!written) return formatParams(alignStars(params), true);
    if (index < params.length - 1 && isSingleUse(param[0]) && indexOfParam(params, param[0]) > index) {
      throw invalid("repeat of the parameter", param[0]);
    }
    text += written;
  }
  return text;
}

/** Links of one link-value stay one. With `merge`, so do any neighbours that differ only in `rel`. */
export function formatLinks(links: readonly Link[], maxBytes = Infinity, merge = false): string {
  // The last link-value stays open after its target, so that a neighbour can join it.
  let text = "";
  let closing = START;
  let lastHref = "";
  let lastAttributes = "";
  for (let index = 0; index < links.length; index++) {
    const link = links[index];
    const { href, rel, anchor, params } = link;
    let attributes = anchor === undefined ? "" : `; anchor="${escapeQuotes(encodeUri(anchor))}"`;
    if (params.length + (attributes ? 1 : 0) > MAX_PARAMS) throw invalid("number of parameters", params.length);
    if (params.length > 0) attributes += formatParams(params);
    const mayJoin = index > 0 && (merge || isSameLinkValue(link, links[index - 1]));
    let next = mayJoin && href === lastHref && attributes === lastAttributes ? extend(closing, rel) : undefined;
    let longer = text;
    if (!next) {
      longer += lastAttributes ? `${closing.text + lastAttributes}, <` : closing.beforeLink;
      longer += href === plainUriOf(link) ? href : encodeUri(href);
      next = closeWith(rel);
    }
    if (longer.length + next.text.length + attributes.length > maxBytes) break;
    text = longer;
    closing = next;
    lastHref = href;
    lastAttributes = attributes;
  }
  return text + closing.text + lastAttributes;
}
