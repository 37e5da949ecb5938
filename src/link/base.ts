// Bases that RFC 3986 takes for absolute URIs, but that nobody means.

/** What looks like a scheme is a host, as in `localhost:3000/api`. */
const HOST_AND_PORT = /^[a-z][a-z\d.-]*:\d+(?:[/?#]|$)/i;
const NEEDS_HOST = /^(?:https?|wss?|ftps?|coaps?):/i;
const WITH_HOST = /^[^:]*:\/\/(?:[^/?#]*@)?(?:\[[^\]/]+\]|[^\s:/?#@\\]+)(?::\d+)?(?:[/?#]|$)/;

/** Why an absolute URI is unfit as a base, or `undefined`. It reads as the rest of a sentence about the base. */
export function baseProblem(base: string): string | undefined {
  if (HOST_AND_PORT.test(base)) return "has no scheme; start it with http:// or https://";
  const scheme = NEEDS_HOST.exec(base)?.[0];
  if (scheme && !WITH_HOST.test(base)) return `has no valid host; write it as in ${scheme}//example.com/`;
  return undefined;
}
