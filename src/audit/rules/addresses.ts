// Targets that show what lies behind a proxy: an inner host, an inner port, or the lack of TLS.

import { isPaging, isPreload, type Link } from "../response.ts";
import { hostAndPort } from "../urls.ts";
import type { LinkRule } from "./rule.ts";

const LOOPBACK = /^(?:(?:.*\.)?localhost\.?|127\.[\d.]+|\[::1\])$/;
const PRIVATE_ADDRESS =
  /^(?:(?:0|10|169\.254|172\.(?:1[6-9]|2\d|3[01])|192\.168|100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\.[\d.]+$|\[(?:f[cd]..:|fe[89ab].:|::\]))/;
const PRIVATE_NAME = /^[^.[]+$|\.(?:local|localdomain|internal|home\.arpa)\.?$/;

/** What a host is, if the public cannot reach it. */
function innerKind(host: string): string | undefined {
  if (LOOPBACK.test(host)) return "the client's own machine";
  return PRIVATE_ADDRESS.test(host) ? "a private address" : PRIVATE_NAME.test(host) ? "a private host name" : undefined;
}

/** The targets of these are names, or tell of the past, so nobody requests them. */
const isName = ({ rel }: Link): boolean => /^(?:profile|type|original|schema\..*)$/.test(rel);

export const innerTarget: LinkRule = {
  code: "inner-target",
  severity: "error",
  reads: "link",
  fix: "build links from the public origin: set it in the application, or have the proxy send Host and X-Forwarded-Port",
  sample: [{ headers: { link: "<http://localhost:3000/items?page=2>; rel=next" } }],
  appliesTo({ href }, { start }) {
    const [host, port] = hostAndPort(href);
    return start !== "/" && host !== "" && (port !== "" || innerKind(host) !== undefined);
  },
  check(link, { url }) {
    if (url === undefined || (url[0] === "/" && url[1] !== "/")) return undefined;
    const [ownHost, ownPort] = hostAndPort(url);
    const [host, port] = hostAndPort(link.href);
    if (host === "" || ownHost === "" || (host === ownHost && (port === "" || port === ownPort))) return undefined;
    const kind = innerKind(host);
    if ((!kind && host !== ownHost) || innerKind(ownHost) || isName(link)) return undefined;
    if (kind) return `is on ${kind}`;
    // A log that has no scheme seldom has the port. A connection is opened to another port only on purpose.
    const mayBeMeant = url[0] === "/" || link.rel === "preconnect" || link.rel === "dns-prefetch";
    return !mayBeMeant && `is on another port than the response`;
  },
};

export const insecureTarget: LinkRule = {
  code: "insecure-target",
  // Browsers block these as mixed content.
  severity: (link) => (isPreload(link) || isPaging(link) || link.rel === "stylesheet" ? "error" : "warning"),
  reads: "link",
  fix: "write https; behind a proxy that ends TLS, have the application trust X-Forwarded-Proto",
  sample: [{ headers: { link: "<http://example.com/>; rel=canonical" } }],
  appliesTo: ({ href }, { start }) => start === "https:" && href.startsWith("http:"),
  check(link, { url }) {
    if (!link.href.startsWith("http:") || !url?.startsWith("https:")) return undefined;
    // Only the host name of a dns-prefetch is used, and browsers trust their own machine.
    const [host] = hostAndPort(link.href);
    if (link.rel === "dns-prefetch" || isName(link) || LOOPBACK.test(host)) return undefined;
    if (host === hostAndPort(url)[0]) return "names the response's own host by http, though it came by https";
    const isHint = isPreload(link) || link.rel === "preconnect" || link.rel === "prefetch";
    return isHint && "is a hint at http in a response that came by https";
  },
};
