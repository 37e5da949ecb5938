// Why a request failed, in words for the user.

import { STATUS_CODES } from "node:http";
import { InputError } from "../../ingest/chunks.ts";
import { Interrupted } from "../../ingest/source.ts";

/** What went wrong, as far as it decides whether to ask again. */
export type FailureKind = "dropped" | "timeout" | "unreachable" | "final";

/** The message does not name the URL. */
export class FetchError extends InputError {
  readonly kind: FailureKind;

  constructor(message: string, kind: FailureKind = "final") {
    super(message);
    this.kind = kind;
  }
}

export const MAX_HEAD_SIZE = 256 << 10;
const HEAD_TOO_LONG = "the head of the response is too long";
export const DROPPED = "the connection was dropped";

const CAUSES: Record<string, [message: string, kind: FailureKind]> = {
  ENOTFOUND: ["no such host", "unreachable"],
  EAI_AGAIN: ["no such host, or no name server answers", "unreachable"],
  ECONNREFUSED: ["the connection was refused", "unreachable"],
  EHOSTUNREACH: ["there is no route to the host", "unreachable"],
  ENETUNREACH: ["there is no route to the host", "unreachable"],
  ETIMEDOUT: ["the connection timed out", "timeout"],
  ECONNRESET: [DROPPED, "dropped"],
  ECONNABORTED: [DROPPED, "dropped"],
  EPIPE: [DROPPED, "dropped"],
  HPE_HEADER_OVERFLOW: [HEAD_TOO_LONG, "final"],
  ERR_SSL_WRONG_VERSION_NUMBER: ["the server does not speak TLS on this port; try http://", "final"],
  ERR_SSL_PACKET_LENGTH_TOO_LONG: ["the server does not speak TLS on this port; try http://", "final"],
  ERR_TLS_CERT_ALTNAME_INVALID: ["bad certificate: it is for another host", "final"],
};

const UNKNOWN_ISSUER = /SELF_SIGNED|UNABLE_TO_(?:GET_ISSUER|VERIFY_LEAF)/;
const TRUST_ADVICE = "to trust its issuer, name that one's certificate in NODE_EXTRA_CA_CERTS";

function describe(error: NodeJS.ErrnoException & { reason?: string }): [message: string, kind: FailureKind] {
  const { code = "", message, reason = message } = error;
  if (CAUSES[code]) return CAUSES[code];
  if (UNKNOWN_ISSUER.test(code)) return [`bad certificate: ${message.split(";")[0]}; ${TRUST_ADVICE}`, "final"];
  if (code.includes("CERT_")) return [`bad certificate: ${message}`, "final"];
  if (code.startsWith("ERR_SSL_")) return [`TLS failed: ${reason}`, "final"];
  if (code.startsWith("HPE_")) return [`the answer is not valid HTTP: ${reason}`, "final"];
  if (message.includes("Too many CONTINUATION")) return [HEAD_TOO_LONG, "final"];
  // Node refuses a head with the code that a server uses to refuse a client.
  if (message.includes("ENHANCE_YOUR_CALM")) return [`${HEAD_TOO_LONG}, or the server wants fewer requests`, "final"];
  if (code.startsWith("ERR_HTTP2_")) return [`HTTP/2 failed: ${message}`, "dropped"];
  return [message, "final"];
}

/** Turns an error of a socket, or of Node's clients, into ours. */
export function toFetchError(error: unknown): FetchError | Interrupted {
  if (error instanceof FetchError || error instanceof Interrupted) return error;
  // A host with several addresses fails once for each.
  return new FetchError(...describe(error instanceof AggregateError ? error.errors[0] : error));
}

export const statusText = (status: number): string => `${status} ${STATUS_CODES[status] ?? ""}`.trimEnd();
