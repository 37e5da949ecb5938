// `linkwire/audit`: the rules of `linkwire audit`, for responses that a program has in hand. It fetches nothing.

import { decodeHeaderText, pick, readFields } from "../link/response-headers.ts";
import { validate } from "../link/validate/validate.ts";
import { Auditor } from "./auditor.ts";
import { pageOf } from "./bodies.ts";
import { checkCodes } from "./codes.ts";
import { conclude } from "./conclude.ts";
import { type AuditCode, type AuditFinding, toFinding } from "./findings.ts";
import { type Exchange, HEADERS } from "./response.ts";
import { hasScheme } from "./urls.ts";

export type { AuditCode, AuditFinding };

/** A fetch `Response` is one of these. */
export interface AuditResponse {
  /** Absolute, or only a path. */
  readonly url?: string | URL | undefined;
  /** 200 if not given. */
  readonly status?: number | undefined;
  /** `Headers`, an object or a list of pairs. */
  readonly headers: object;
  /** Text, bytes or a web stream. Only that of an HTML page is read. */
  readonly body?: unknown;
}

export interface AuditOptions {
  /** Codes to leave out. */
  ignore?: readonly AuditCode[] | undefined;
}

export interface AuditResult {
  /** One for each code and target, errors first. `record` is the place of a response in the input, from 1. */
  findings: AuditFinding[];
  responses: number;
  links: number;
  /** Targets that are not among the responses, and pages whose HTML a rule needed and did not get. */
  unchecked: number;
}

/** The status line, and the blank line at the end. */
const HEAD_FRAME = "HTTP/1.1 200 OK\r\n\r\n".length;

function headSizeOf(headers: object): number {
  const pairs: unknown[] = Symbol.iterator in headers ? [...(headers as Iterable<unknown>)] : Object.entries(headers);
  const lines = pairs.map((pair) => (Array.isArray(pair) ? pair : [pick(pair, "name"), pick(pair, "value") ?? pair]));
  return lines.reduce((size, [name = "", value]) => size + `${name}: ${value}\r\n`.length, HEAD_FRAME);
}

async function toExchange(response: AuditResponse, record: number): Promise<Exchange> {
  const given = pick(response, "headers");
  const fields = typeof given === "object" ? readFields(given) : undefined;
  if (!fields)
    throw new TypeError(`response ${record} has no headers; pass a Response, or { url, status, headers, body }`);
  const lines = (name: string): string[] => fields(name).map((line) => decodeHeaderText(String(line)));
  const get = (name: string): string | undefined => lines(name).join(", ") || undefined;
  const url = `${response.url ?? ""}` || undefined;
  const { status = 200 } = response;
  const own = HEADERS.filter((name) => name.startsWith("response."));
  return {
    kind: "message",
    file: "",
    record,
    values: lines("link"),
    url,
    host: undefined,
    base: url !== undefined && hasScheme(url) ? url : undefined,
    method: undefined,
    status,
    time: undefined,
    isInterim: status < 200,
    isContinued: false,
    headers: new Map(
      own.flatMap((name) => [get(name.slice("response.".length)) ?? []].flat().map((text) => [name, text])),
    ),
    headSize: headSizeOf(response.headers),
    page: await pageOf(response, get("content-type"), get("content-encoding")),
  };
}

/**
 * Tells whether the links of these responses work, by their headers, their HTML and each other. A 103 goes right before
 * its final response. The body of a `Response` is read from a clone, and so stays unread.
 */
export async function audit(
  responses: Iterable<AuditResponse | PromiseLike<AuditResponse>> | AsyncIterable<AuditResponse>,
  options?: AuditOptions,
): Promise<AuditResult> {
  const ignore = options?.ignore ?? [];
  if (!Array.isArray(ignore)) throw new TypeError("ignore must be an array of codes");
  checkCodes(ignore);
  if (
    typeof responses !== "object" ||
    !(Symbol.iterator in Object(responses) || Symbol.asyncIterator in Object(responses))
  )
    throw new TypeError("responses must be an array or another iterable; put a single response into an array");
  const auditor = new Auditor({ ignore });
  let record = 0;
  for await (const response of responses) {
    const exchange = await toExchange(response, ++record);
    const { values, base } = exchange;
    for (const finding of validate(values, { base, maxLength: Number.POSITIVE_INFINITY })) {
      const line = Number(/^field line (\d+)/.exec(finding.message)?.[1] ?? 1);
      auditor.addLint(exchange, finding, values[line - 1], finding.offset);
    }
    auditor.add(exchange);
  }
  const { groups, unchecked, ...counts } = conclude([auditor.snapshot()]);
  return {
    findings: groups.map(toFinding),
    ...counts,
    unchecked: unchecked.targets + unchecked.pages + unchecked.overLimit,
  };
}
