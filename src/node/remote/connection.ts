// Opens the socket for a URL: straight to its host or through a proxy, and with TLS where the URL asks for it.

import dns from "node:dns";
import { once } from "node:events";
import { request } from "node:http";
import { connect as connectTcp, isIP, type Socket, type TcpNetConnectOpts } from "node:net";
import { FetchError, statusText, toFetchError } from "./failures.ts";
import { isPrivateHost, lookupFor } from "./hosts.ts";
import { proxyFor } from "./proxy.ts";
import { Tap } from "./tap.ts";
import { basicAuthorization, hostOf, portOf } from "./urls.ts";

/** For each address but the last. Node's own 250 ms gives up on a server that is merely far away. */
const ADDRESS_TIMEOUT_MS = 2000;

interface Opening {
  readonly offersHttp2: boolean;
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
  readonly tap?: Tap | undefined;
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

/** `over` says how to reach the host, or is the socket that leads there already. */
async function open(
  url: URL,
  over: Partial<TcpNetConnectOpts> | { socket: Socket },
  { offersHttp2, signal }: Opening,
): Promise<Socket> {
  const host = hostOf(url);
  const options = {
    host,
    port: portOf(url),
    noDelay: true,
    autoSelectFamilyAttemptTimeout: ADDRESS_TIMEOUT_MS,
    ...over,
  };
  if (url.protocol === "http:") return ready(connectTcp(options), "connect", signal);
  const { connect } = await import("node:tls");
  const ALPNProtocols = offersHttp2 ? ["h2", "http/1.1"] : ["http/1.1"];
  // An address is not allowed as a server name (RFC 6066, section 3).
  const name = isIP(host) ? {} : { servername: host.replace(/\.$/, "") };
  return ready(connect({ ...options, ...name, ALPNProtocols }), "secureConnect", signal);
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
    const socket = await open(proxy, {}, { offersHttp2: false, signal });
    if (url.protocol === "https:") await tunnel(socket, url, proxy, signal);
    return socket;
  } catch (error) {
    const failure = toFetchError(error);
    failure.message = `the proxy ${proxy.host} failed: ${failure.message}`;
    throw failure;
  }
}

const isHttp2 = (socket: Socket): boolean => "alpnProtocol" in socket && socket.alpnProtocol === "h2";

export async function connect(url: URL, isPublicOnly: boolean, opening: Opening): Promise<Connection> {
  const lookup = lookupFor(url, isPublicOnly, dns.lookup);
  const proxy = proxyFor(url);
  if (proxy) {
    const isPublic = !isPrivateHost(hostOf(url));
    const toProxy = await dialProxy(url, proxy, opening.signal);
    if (url.protocol === "http:") return { socket: toProxy, isHttp2: false, isPublic, proxy };
    const socket = await open(url, { socket: toProxy }, opening);
    return { socket, isHttp2: isHttp2(socket), isPublic };
  }
  const tap = opening.offersHttp2 ? undefined : new Tap();
  const socket = await open(url, { lookup, ...(tap && { onread: tap.onread }) }, opening);
  if (tap) tap.socket = socket;
  return { socket, isHttp2: isHttp2(socket), isPublic: !isPrivateHost(socket.remoteAddress ?? hostOf(url)), tap };
}
