// Opens the socket for a URL: straight to its host or through a proxy, and with TLS where the URL asks for it.

import dns from "node:dns";
import { once } from "node:events";
import { request } from "node:http";
import { connect as connectTcp, isIP, type LookupFunction, type Socket } from "node:net";
import { FetchError, statusText, toFetchError } from "./failures.ts";
import { isPrivateHost, lookupFor } from "./hosts.ts";
import { proxyFor } from "./proxy.ts";
import { basicAuthorization, hostOf, portOf } from "./urls.ts";

/** For each address but the last. Node's own 250 ms gives up on a server that is merely far away. */
const ADDRESS_TIMEOUT_MS = 2000;

export interface ConnectOptions {
  readonly offersHttp2: boolean;
  readonly isPublicOnly: boolean;
  /** Destroys the socket, until the promise has settled. */
  readonly signal: AbortSignal;
}

export interface Connection {
  readonly socket: Socket;
  readonly isHttp2: boolean;
  /** Whether the host is public. Behind a proxy only its name can tell. */
  readonly isPublic: boolean;
  /** Set if the socket leads to this proxy, which takes whole URLs as requests. */
  readonly proxy?: URL;
}

export function proxyHeaders(proxy: URL | undefined): Record<string, string> {
  const authorization = proxy && basicAuthorization(proxy);
  return authorization ? { "proxy-authorization": authorization } : {};
}

async function ready<Own extends Socket>(socket: Own, event: string, signal: AbortSignal): Promise<Own> {
  // Whoever uses the socket hears of its errors. One that comes between two users must not end the process.
  socket.on("error", () => {});
  try {
    await once(socket, event, { signal });
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

function dial(url: URL, lookup: LookupFunction, signal: AbortSignal): Promise<Socket> {
  const options = { lookup, noDelay: true, autoSelectFamilyAttemptTimeout: ADDRESS_TIMEOUT_MS };
  return ready(connectTcp({ host: hostOf(url), port: portOf(url), ...options }), "connect", signal);
}

async function secure(socket: Socket, url: URL, offersHttp2: boolean, signal: AbortSignal) {
  const host = hostOf(url);
  const { connect } = await import("node:tls");
  const ALPNProtocols = offersHttp2 ? ["h2", "http/1.1"] : ["http/1.1"];
  // An address is not allowed as a server name (RFC 6066, section 3).
  const name = isIP(host) ? {} : { servername: host.replace(/\.$/, "") };
  return ready(connect({ socket, host, ALPNProtocols, ...name }), "secureConnect", signal);
}

/** Makes the proxy's socket lead to the URL's host (RFC 9110, section 9.3.6). */
async function tunnel(socket: Socket, url: URL, proxy: URL, signal: AbortSignal): Promise<void> {
  const path = `${url.hostname}:${portOf(url)}`;
  const headers = { host: path, ...proxyHeaders(proxy) };
  const asking = request({ createConnection: () => socket, method: "CONNECT", path, headers });
  asking.on("error", () => {}).end();
  try {
    const [{ statusCode }] = await once(asking, "connect", { signal });
    if (statusCode >= 300) throw new FetchError(`it answers ${statusText(statusCode)}`, "unreachable");
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

async function dialProxy(url: URL, proxy: URL, signal: AbortSignal): Promise<Socket> {
  try {
    const plain = await dial(proxy, dns.lookup, signal);
    const socket = proxy.protocol === "https:" ? await secure(plain, proxy, false, signal) : plain;
    if (url.protocol === "https:") await tunnel(socket, url, proxy, signal);
    return socket;
  } catch (error) {
    const failure = toFetchError(error);
    failure.message = `the proxy ${proxy.host} failed: ${failure.message}`;
    throw failure;
  }
}

export async function connect(url: URL, { offersHttp2, isPublicOnly, signal }: ConnectOptions): Promise<Connection> {
  const lookup = lookupFor(url, isPublicOnly, dns.lookup);
  const proxy = proxyFor(url);
  const socket = await (proxy ? dialProxy(url, proxy, signal) : dial(url, lookup, signal));
  const isPublic = !isPrivateHost((!proxy && socket.remoteAddress) || hostOf(url));
  if (url.protocol === "http:") return { socket, isHttp2: false, isPublic, ...(proxy && { proxy }) };
  const secured = await secure(socket, url, offersHttp2, signal);
  return { socket: secured, isHttp2: secured.alpnProtocol === "h2", isPublic };
}
