// Tells private hosts from public ones, so that a public server cannot send us into the user's own network.

import { BlockList, isIP, type LookupFunction } from "node:net";
import { FetchError } from "./failures.ts";

/** What IANA's registries of special addresses list as loopback, private, shared, link-local or multicast. */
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
  const [start, bits] = range.split("/");
  const mostBits = isIP(start) === 6 ? 128 : 32;
  if (!isIP(address) || !isIP(start) || !(Number(bits ?? mostBits) <= mostBits) || Number(bits) < 0) return false;
  const list = new BlockList();
  list.addSubnet(start, Math.floor(Number(bits ?? mostBits)), familyOf(start));
  return list.check(address, familyOf(address));
}

/** Judges an address, or a name by its look alone. */
export function isPrivateHost(host: string): boolean {
  const address = host.replace(/%.*/, "");
  return isIP(address) ? PRIVATE_RANGES.some((range) => isInRange(address, range)) : PRIVATE_NAME.test(host);
}

export const privateHostError = (): FetchError =>
  new FetchError("this is a private host, and a public one may not lead there; name the URL yourself to read it");

/** Checks the very addresses that the socket will use, so a second answer of the name server cannot differ. */
export function publicOnly(lookup: LookupFunction): LookupFunction {
  return (host, options, done) =>
    lookup(host, options, (error, found, family) => {
      const addresses = error ? [] : typeof found === "string" ? [found] : found.map(({ address }) => address);
      done(addresses.some(isPrivateHost) ? privateHostError() : error, found, family);
    });
}
