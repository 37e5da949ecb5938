// Tells private hosts from public ones, so that a public server cannot send us into the user's own network.

import { BlockList, isIP, type LookupFunction } from "node:net";
import { FetchError } from "./failures.ts";
import { hostOf } from "./urls.ts";

/** Loopback, private, shared, link-local, multicast and reserved addresses. */
const PRIVATE_RANGES = [
  "0.0.0.0/8",
  "10.0.0.0/8",
  "100.64.0.0/10",
  "127.0.0.0/8",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.0.0.0/24",
  "192.168.0.0/16",
  "198.18.0.0/15",
  "224.0.0.0/3",
  "::/96",
  "64:ff9b:1::/48",
  "fc00::/7",
  "fe80::/9",
  "ff00::/8",
];

const PRIVATE_NAME = /^[^.]*\.?$|\.(?:localhost|local|localdomain|internal|home\.arpa)\.?$/i;

const familyOf = (address: string): "ipv4" | "ipv6" => (isIP(address) === 6 ? "ipv6" : "ipv4");

/** Whether an address lies in a range such as `10.0.0.0/8`. An IPv4 address that is mapped to IPv6 counts as IPv4. */
export function isInRange(address: string, range: string): boolean {
  const [, start = "", digits] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  const allBits = isIP(start) === 6 ? 128 : 32;
  const bits = Number(digits ?? allBits);
  if (!isIP(address) || !isIP(start) || bits > allBits) return false;
  const list = new BlockList();
  list.addSubnet(start, bits, familyOf(start));
  return list.check(address, familyOf(address));
}

/** Judges an address, or a name by its look alone. */
export function isPrivateHost(host: string): boolean {
  const address = host.replace(/%.*/, "");
  return isIP(address) ? PRIVATE_RANGES.some((range) => isInRange(address, range)) : PRIVATE_NAME.test(host);
}

export const privateHostError = (): FetchError =>
  new FetchError("this is a private host, and a public one may not lead there; name the URL yourself to read it");

/**
 * The resolver for a connection to this URL. With `isPublicOnly` it refuses a private host, by the very addresses that
 * the socket will use, so that a name server cannot give one answer to the check and another to the socket.
 */
export function lookupFor(url: URL, isPublicOnly: boolean, lookup: LookupFunction): LookupFunction {
  if (!isPublicOnly) return lookup;
  // An address is never looked up, and nor is a name that goes to a proxy.
  if (isPrivateHost(hostOf(url))) throw privateHostError();
  return (host, options, done) =>
    lookup(host, options, (error, found, family) => {
      const addresses = error ? [] : typeof found === "string" ? [found] : found.map(({ address }) => address);
      done(addresses.some(isPrivateHost) ? privateHostError() : error, found, family);
    });
}
