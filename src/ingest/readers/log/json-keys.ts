// What the keys of a JSON log mean: those of nginx, Caddy, Envoy, Traefik, Cloudflare and the HTTP
// Archive, and others named like them. The kernel asks here once for each key, and remembers.

import {
  HOST_ROLE,
  IGNORED_SCOPE,
  LINK_ROLE,
  NO_ROLE,
  PATH_ROLE,
  PLAIN_ROLE,
  ROOT_SCOPE,
  SCHEME_ROLE,
  STATUS_ROLE,
  TLS_ROLE,
  URL_ROLE,
} from "../../scanner/memory.ts";
import type { KeyMeaning } from "../../scanner/scanner.ts";

/** Inside the request, a `link` is the client's, and inside the response a `url` is not the request's. */
const REQUEST_SCOPE = 2;
const REQUEST_HEADERS_SCOPE = 3;
const RESPONSE_SCOPE = 4;
const NESTED_SCOPE = 5;
/** Inside the field that the user named, which may be a whole set of headers. */
const NAMED_SCOPE = 6;
/** Scopes from here on are steps along the paths that the user named. */
const FIRST_STEP = 7;

/** Names of each role, the most telling first, without case or punctuation. */
const NAMES: readonly (readonly [role: number, names: string])[] = [
  [URL_ROLE, "requesturl fullurl urlfull url targeturi"],
  [SCHEME_ROLE, "requestscheme clientrequestscheme urlscheme scheme xforwardedproto httpxforwardedproto"],
  [HOST_ROLE, "clientrequesthost requestaddr requesthost httphost authority host vhost servername"],
  [PATH_ROLE, "requesturi clientrequesturi requestpath uri originalurl path urlpath clientrequestpath request"],
  [STATUS_ROLE, "downstreamstatus edgeresponsestatus responsestatus responsecode statuscode httpstatus status"],
];
const BY_NAME = new Map(
  NAMES.flatMap(([role, names]) => names.split(" ").map((name, index) => [name, { role, rank: 20 - index }] as const)),
);

const SENT_LINK =
  /^(?:senthttp|sent|downstream|edge|out)?(?:http(?=res))?(?:res|resp|response)?(?:headers?|hdr)?link(?:headers?|value)?$/;
/** What a proxy received, and nginx's `$http_link`, count only where nothing better is logged. */
const OTHER_LINK = /^(?:(?:upstream|origin)(?:http|res|resp|response)?(?:headers?)?|http)link(?:headers?)?$/;

function innerScope(scope: number, name: string): number {
  if (/body|content|cookie|query|params/.test(name) || scope === REQUEST_HEADERS_SCOPE) return IGNORED_SCOPE;
  if (/^(?:http|client)?(?:req|request)$/.test(name)) return REQUEST_SCOPE;
  if (/^(?:http|client)?(?:req|request)(?:headers?|hdrs?)|^headersin$/.test(name)) return REQUEST_HEADERS_SCOPE;
  if (/^(?:res|resp|response)$|(?:res|resp|response)(?:headers?|hdrs?)$|^headersout$/.test(name)) return RESPONSE_SCOPE;
  if (scope === REQUEST_SCOPE) return /^headers?$/.test(name) ? REQUEST_HEADERS_SCOPE : IGNORED_SCOPE;
  return scope === RESPONSE_SCOPE ? RESPONSE_SCOPE : NESTED_SCOPE;
}

function usualMeaning(scope: number, key: string): KeyMeaning {
  if (scope === IGNORED_SCOPE) return { role: NO_ROLE, rank: 0, scope };
  const name = key.toLowerCase().replace(/[^a-z\d]/g, "");
  const meaning = (role: number, rank: number): KeyMeaning => ({ role, rank, scope: innerScope(scope, name) });
  const isRequest = scope === REQUEST_SCOPE || scope === REQUEST_HEADERS_SCOPE;
  if (!isRequest && SENT_LINK.test(name))
    return meaning(LINK_ROLE, scope === RESPONSE_SCOPE ? 5 : name !== "link" ? 4 : scope === ROOT_SCOPE ? 3 : 2);
  if (!isRequest && OTHER_LINK.test(name)) return meaning(LINK_ROLE, 1);
  if (scope === ROOT_SCOPE && key === "resp_headers") return meaning(PLAIN_ROLE, 1);
  if (scope === REQUEST_SCOPE && name === "tls") return meaning(TLS_ROLE, 1);
  const { role, rank } = BY_NAME.get(name) ?? { role: NO_ROLE, rank: 0 };
  if (role === NO_ROLE || (scope === RESPONSE_SCOPE && role !== STATUS_ROLE)) return meaning(NO_ROLE, 0);
  if (scope === REQUEST_HEADERS_SCOPE) return meaning(role === HOST_ROLE || role === SCHEME_ROLE ? role : NO_ROLE, 1);
  return meaning(role, rank + (scope === NESTED_SCOPE ? 0 : scope === ROOT_SCOPE ? 20 : 40));
}

const MAX_REMEMBERED = 4096;

/** Gives keys their meaning, with `field` and `urlField` as dotted paths that outrank the usual names. */
export function keyMeanings(
  field: string | undefined,
  urlField: string | undefined,
): (scope: number, key: string) => KeyMeaning {
  /** For each step: the path so far, and the usual scope at that place. */
  const steps: { path: string; scope: number }[] = [];
  const wanted = [field, urlField].map((path) => path?.toLowerCase());

  function meaningOf(scope: number, key: string): KeyMeaning {
    const step = scope === ROOT_SCOPE ? { path: "", scope } : steps[scope - FIRST_STEP];
    if (scope === NAMED_SCOPE)
      return { role: /^link$/i.test(key) ? LINK_ROLE : NO_ROLE, rank: 98, scope: IGNORED_SCOPE };
    const meaning = usualMeaning(step?.scope ?? scope, key);
    if (field !== undefined && meaning.role === LINK_ROLE) meaning.role = NO_ROLE;
    if (!step) return meaning;
    const path = step.path + key.toLowerCase();
    if (wanted.includes(path))
      return {
        role: path === wanted[0] ? LINK_ROLE : URL_ROLE,
        rank: 99,
        scope: path === wanted[0] ? NAMED_SCOPE : IGNORED_SCOPE,
      };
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
