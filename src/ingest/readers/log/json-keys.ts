// What a JSON key means where it stands. The kernel asks here once for each key, and remembers.

import { allOf } from "../../producers/index.ts";
import type { Needs } from "../../record/needs.ts";
import {
  HOST_SLOT,
  LINK_SLOT,
  MAX_RANK,
  MESSAGE_SLOT,
  NAMED_RANK,
  NESTED_LINK_RANK,
  NO_SLOT,
  PATH_SLOT,
  PLAIN_SLOT,
  ROOT_LINK_RANK,
  SCHEME_SLOT,
  STATUS_SLOT,
  TIME_SLOT,
  TLS_SLOT,
  UPSTREAM_RANK,
  URL_SLOT,
} from "../../record/slot-numbers.ts";
import { type Meaning, NO_MEANING } from "../../record/slots.ts";
import {
  asNeeded,
  headerNumber,
  headerOfKey,
  meaningOfKey,
  meaningOfRequestKey,
  meaningOfUrlKey,
  plainName,
  usualSide,
} from "../names.ts";
import {
  FIRST_STEP,
  HEADERS_SCOPE,
  IGNORED_SCOPE,
  NAMED_SCOPE,
  NESTED_SCOPE,
  PARAMS_SCOPE,
  REQUEST_HEADERS_SCOPE,
  REQUEST_SCOPE,
  RESPONSE_SCOPE,
  ROOT_SCOPE,
  STATUS_SCOPE,
  UPSTREAM_SCOPE,
  URL_SCOPE,
} from "./json-scopes.ts";

export interface KeyMeaning extends Meaning {
  /** The scope of the keys inside its value. */
  scope: number;
}

/** With the value `request`, these say that the headers beside them are no response's. */
export const SIDE_KEYS = ["type", "direction"];

const SCHEME_KEYS = allOf("schemeKeys");
const IGNORED_KEYS = allOf("ignoredKeys").flatMap((keys) => keys.split(" ").map(plainName));

const SENT_LINK =
  /^(?:senthttp|sent|downstream|edge|out)?(?:http(?=res))?(?:res|resp|response)?(?:headers?|hdr)?link(?:headers?|value)?$/;
const UPSTREAM_LINK = /^(?:upstream|origin)(?:http|res|resp|response)?(?:headers?)?link(?:headers?)?$/;

/** Names of what a client sends. nginx's `$http_link` is the request's field. */
export const CLIENT_NAME =
  /^(?:remote)?user(?:name|id)?$|refer|agent|^ua$|forward|^xff$|cookie|^http(?!res)|^(?:in|cs|client)link|^req(?:uest)?(?:$|body|head|hdr|link)|query|args|^err/;

/** How surely a plain name is that of the response's Link field: 0 if it is not. */
export function linkRank(name: string): number {
  if (SENT_LINK.test(name)) return name === "link" ? ROOT_LINK_RANK : 5;
  return UPSTREAM_LINK.test(name) ? UPSTREAM_RANK : 0;
}

export const isRequestScope = (scope: number): boolean => scope === REQUEST_SCOPE || scope === REQUEST_HEADERS_SCOPE;

/** Bodies, and a client's text. */
const NOT_THE_RESPONSE = /body|content|cookie|query|params|refer|^user$/;

function innerScope(scope: number, name: string): number {
  if (scope === PARAMS_SCOPE) return /^(?:redirect)?response$/.test(name) ? RESPONSE_SCOPE : IGNORED_SCOPE;
  if (name === "params" && scope <= NESTED_SCOPE) return PARAMS_SCOPE;
  if (
    NOT_THE_RESPONSE.test(name) ||
    IGNORED_KEYS.includes(name) ||
    scope === REQUEST_HEADERS_SCOPE ||
    scope === URL_SCOPE
  )
    return IGNORED_SCOPE;
  if (scope === UPSTREAM_SCOPE) return /^req/.test(name) ? IGNORED_SCOPE : scope;
  if (/^(?:upstream|origin|backend)(?:res|resp|response)?(?:headers?)?$/.test(name)) return UPSTREAM_SCOPE;
  if (/^(?:request)?ur[li](?:details)?$/.test(name) && scope !== RESPONSE_SCOPE) return URL_SCOPE;
  if (/^(?:http|client)?(?:req|request)$/.test(name)) return REQUEST_SCOPE;
  if (/^(?:http|client)?(?:req|request)(?:headers?|hdrs?)|^headersin$/.test(name)) return REQUEST_HEADERS_SCOPE;
  if (/^(?:res|resp|response)$|(?:res|resp|response)(?:headers?|hdrs?)$|^headersout$/.test(name)) return RESPONSE_SCOPE;
  if (scope === REQUEST_SCOPE) return /^headers?$/.test(name) ? REQUEST_HEADERS_SCOPE : IGNORED_SCOPE;
  if (scope === RESPONSE_SCOPE) return name === "status" ? STATUS_SCOPE : RESPONSE_SCOPE;
  return /^headers?$/.test(name) ? HEADERS_SCOPE : NESTED_SCOPE;
}

/** The slot of a key. A name ranks higher inside the request than at the top, and lower in any other object. */
function slotOf(scope: number, key: string, name: string): Meaning {
  const raise = (meaning: Meaning, levels: number): Meaning => ({ ...meaning, rank: meaning.rank + levels * MAX_RANK });
  if (scope === URL_SCOPE) return raise(meaningOfUrlKey(name), 2);
  if (scope === STATUS_SCOPE) return name === "code" ? { slot: STATUS_SLOT, rank: MAX_RANK } : NO_MEANING;
  if (scope === PARAMS_SCOPE) return NO_MEANING;
  // `link_2` is a further field line.
  const stem = name.replace(/(?<=link)\d\d?$/, "");
  const rank = isRequestScope(scope) ? 0 : linkRank(stem);
  if (scope === UPSTREAM_SCOPE) return rank > 0 ? { slot: LINK_SLOT, rank: UPSTREAM_RANK } : NO_MEANING;
  if (rank === UPSTREAM_RANK) return { slot: LINK_SLOT, rank };
  if (rank > 0)
    return {
      slot: LINK_SLOT,
      rank: scope === RESPONSE_SCOPE ? 6 : stem === "link" && scope !== ROOT_SCOPE ? NESTED_LINK_RANK : rank,
    };
  if (scope <= NESTED_SCOPE && SCHEME_KEYS.some(({ plain }) => key === plain)) return { slot: PLAIN_SLOT, rank: 1 };
  if (scope === REQUEST_SCOPE && SCHEME_KEYS.some(({ tls }) => name === tls)) return { slot: TLS_SLOT, rank: 1 };
  const own = scope === REQUEST_SCOPE ? meaningOfRequestKey(name) : NO_MEANING;
  if (own !== NO_MEANING) return { slot: own.slot, rank: 3 * MAX_RANK };

  const meaning = meaningOfKey(scope === RESPONSE_SCOPE && name === "code" ? "status" : name);
  const { slot } = meaning;
  if (slot === MESSAGE_SLOT && scope > NESTED_SCOPE) return NO_MEANING;
  if (scope === REQUEST_HEADERS_SCOPE)
    return slot === HOST_SLOT || slot === SCHEME_SLOT ? { slot, rank: 1 } : NO_MEANING;
  if (scope !== RESPONSE_SCOPE) return raise(meaning, scope === REQUEST_SCOPE ? 2 : scope === ROOT_SCOPE ? 1 : 0);
  // A response's own URL and `Date` serve where there is nothing better.
  if (name === "url" || slot === TIME_SLOT) return { slot: name === "url" ? PATH_SLOT : slot, rank: 1 };
  return slot === STATUS_SLOT ? raise(meaning, 2) : NO_MEANING;
}

/** The number of the header that a key names where it stands, or 0. */
function headerOf(needs: Needs, scope: number, name: string): number {
  if (isRequestScope(scope)) return headerNumber(needs, "request", name);
  if (scope === RESPONSE_SCOPE) return headerNumber(needs, "response", name);
  if (scope === HEADERS_SCOPE) return headerNumber(needs, usualSide(name), name);
  return scope <= NESTED_SCOPE ? headerOfKey(needs, name) : 0;
}

function usualMeaning(needs: Needs, scope: number, key: string): KeyMeaning {
  if (scope === IGNORED_SCOPE) return { slot: NO_SLOT, rank: 0, header: 0, scope };
  const name = plainName(key);
  const { slot, rank, mayLackSlash } = asNeeded(needs, slotOf(scope, key, name), 0);
  return { slot, rank, mayLackSlash, header: headerOf(needs, scope, name), scope: innerScope(scope, name) };
}

const MAX_REMEMBERED = 4096;

export type KeyMeanings = (scope: number, key: string) => KeyMeaning;

export interface KeyOptions {
  /** Dotted paths that outrank the usual names. */
  field?: string | undefined;
  urlField?: string | undefined;
  needs: Needs;
  /** Hears that a key was met which one of those paths names. */
  onNamed?(option: "field" | "urlField"): void;
}

export function keyMeanings({ field, urlField, needs, onNamed }: KeyOptions): KeyMeanings {
  /** For each step: the path so far, and the usual scope at that place. */
  const steps: { path: string; scope: number }[] = [];
  const wanted = [field, urlField].map((path) => path?.toLowerCase());

  function meaningOf(scope: number, key: string): KeyMeaning {
    if (scope === NAMED_SCOPE)
      return {
        slot: /^link$/i.test(key) ? LINK_SLOT : NO_SLOT,
        rank: NAMED_RANK - 1,
        scope: IGNORED_SCOPE,
      };
    const step = scope === ROOT_SCOPE ? { path: "", scope } : steps[scope - FIRST_STEP];
    const usual = usualMeaning(needs, step?.scope ?? scope, key);
    const meaning = usual.slot === LINK_SLOT && field !== undefined ? { ...usual, slot: NO_SLOT } : usual;
    if (!step) return meaning;
    const path = step.path + key.toLowerCase();
    if (path === wanted[0]) {
      onNamed?.("field");
      return {
        slot: meaning.slot === MESSAGE_SLOT ? meaning.slot : LINK_SLOT,
        rank: NAMED_RANK,
        scope: NAMED_SCOPE,
      };
    }
    if (path === wanted[1]) {
      onNamed?.("urlField");
      return { slot: URL_SLOT, rank: NAMED_RANK, scope: URL_SCOPE };
    }
    if (!wanted.some((full) => full?.startsWith(`${path}.`))) return meaning;
    let index = steps.findIndex((known) => known.path === `${path}.`);
    if (index < 0) index = steps.push({ path: `${path}.`, scope: meaning.scope }) - 1;
    return { ...meaning, scope: FIRST_STEP + index };
  }

  const known: Map<string, KeyMeaning>[] = [];
  return (scope, key) => {
    known[scope] ??= new Map();
    let meaning = known[scope].get(key);
    if (!meaning) {
      meaning = meaningOf(scope, key);
      if (known[scope].size < MAX_REMEMBERED && key.length < 256) known[scope].set(key, meaning);
    }
    return meaning;
  };
}
