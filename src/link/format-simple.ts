// A fast path for the links that servers write most: plain objects whose text needs no encoding. It makes no
// `Link`, and leaves every other case, and every error, to the general writer.

import { TOKEN } from "../engine/grammar.ts";
import { MAX_PARAMS } from "../engine/tape.ts";
import { normalizeRel, PLAIN_URI } from "./link.ts";
import { type Absent, isAbsent, isAttribute, isIterable, type LinkInit } from "./link-init.ts";
import { remembering } from "./remembering.ts";
import { closeWith, formatAssignment, START } from "./writer.ts";

const simpleClosing = /* @__PURE__ */ remembering((rel) =>
  /^[!-~]+$/.test(rel) ? closeWith(normalizeRel(rel)) : undefined,
);

/** `; name=`, for a name that is written as it is given. */
const simpleLead = /* @__PURE__ */ remembering((name) =>
  TOKEN.test(name) && !/[A-Z*]|^(?:rel|anchor)$/.test(name) ? ["; ", name, "="].join("") : undefined,
);

function formatSimpleParam(name: string, value: unknown): string | undefined {
  const lead = simpleLead(name);
  if (lead === undefined) return undefined;
  if (typeof value === "string" || typeof value === "number") return formatAssignment(name, lead, `${value}`);
  if (value === true) return `; ${name}`;
  return isAbsent(value) ? "" : undefined;
}

function formatRecord(params: Readonly<Record<string, unknown>>): string | undefined {
  let text = "";
  let count = 0;
  for (const name in params) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: inside for-in, V8 answers this form without a call
    if (!Object.prototype.hasOwnProperty.call(params, name)) continue;
    const written = formatSimpleParam(name, params[name]);
    if (written === undefined || ++count >= MAX_PARAMS) return undefined;
    text += written;
  }
  return text;
}

/** What follows the link's `rel`: its well-known attributes, or else its `params`. */
function formatAttributes(item: LinkInit): string | undefined {
  const { params } = item;
  let text = "";
  for (const key in item) {
    if (key === "href" || key === "rel" || key === "params") continue;
    const written = params === undefined && isAttribute(key) ? formatSimpleParam(key, item[key]) : undefined;
    if (written === undefined) return undefined;
    text += written;
  }
  if (params === undefined) return text;
  return typeof params === "object" && params !== null && !isIterable(params) ? formatRecord(params) : undefined;
}

/** What the general writer would give, or `undefined` unless every item is simple. */
export function formatSimple(items: readonly (LinkInit | Absent)[]): string | undefined {
  let text = "";
  let closing = START;
  let attributes = "";
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (isAbsent(item)) continue;
    if (typeof item.href !== "string" || typeof item.rel !== "string" || item.anchor !== undefined) return undefined;
    const nextClosing = simpleClosing(item.rel);
    const nextAttributes = formatAttributes(item);
    if (nextClosing === undefined || nextAttributes === undefined || !PLAIN_URI.test(item.href)) return undefined;
    text += attributes === "" ? closing.beforeLink : `${closing.text + attributes}, <`;
    text += item.href;
    closing = nextClosing;
    attributes = nextAttributes;
  }
  return text + closing.text + attributes;
}
