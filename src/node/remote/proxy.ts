// Which proxy the environment names for a URL.

import { FetchError } from "./failures.ts";
import { isInRange } from "./hosts.ts";
import { hostOf, portOf, toHttpUrl } from "./urls.ts";

type Environment = Record<string, string | undefined>;

const variable = (env: Environment, name: string): string => (env[name.toLowerCase()] || env[name] || "").trim();

/** An entry of NO_PROXY is `*`, a domain, an address or a range of addresses. All but a range may have a port. */
function covers(entry: string, url: URL): boolean {
  const [, name = entry, port] = /^\[(.*)\](?::(\d+))?$/.exec(entry) ?? /^([^:]*):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && Number(port) !== portOf(url)) return false;
  const host = hostOf(url).replace(/\.$/, "");
  const domain = name.replace(/^\*?\.|\.$/g, "");
  return name === "*" || host === domain || host.endsWith(`.${domain}`) || isInRange(host, name);
}

export function proxyFor(url: URL, env: Environment = process.env): URL | undefined {
  const name = url.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const value = variable(env, name);
  const exceptions =
    variable(env, "NO_PROXY")
      .toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  if (!value || exceptions.some((entry) => covers(entry, url))) return undefined;
  const proxy = toHttpUrl(value.includes("://") ? value : `http://${value}`);
  // The value may hold a password, so it is not shown.
  if (!proxy) throw new FetchError(`${name} is not the http:// or https:// URL of a proxy`);
  return proxy;
}
