// The one table of fields. It serves --fields, --where and --by.

import type { Param } from "../link/link.ts";
import { encodeBytes } from "./bytes.ts";
import type { Exchange } from "./record/exchange.ts";
import type { Needs } from "./record/needs.ts";
import { formatTime } from "./time.ts";

/** A link and its exchange. One object of this shape is filled again for each link. */
export interface Row {
  exchange: Exchange;
  source: LinkSource;
  context: string | null;
  rel: string;
  href: string;
  target: string;
  anchor: string | undefined;
  params: readonly Param[];
}

export type LinkSource = "header" | "early-hints" | "html";

export interface Field {
  readonly name: string;
  /** A `param` is text, `true` or a list of those. */
  readonly type: "text" | "integer" | "time" | "date" | "json" | "param";
  /** Whether it is known without a link. */
  readonly isOfResponse: boolean;
  /** What readers must find for it. For `header`, that is the header of the field's name. */
  readonly needs?: "url" | "host" | "method" | "status" | "time" | "header";
  /** The name of the parameter, for `params.NAME`. */
  readonly param?: string;
  value(row: Row): string | number | readonly Param[] | null | undefined;
}

const AUTHORITY = /^(?:[a-z][a-z\d+.-]*:)?\/\/([^/?#]*)/i;

export const authorityOf = (uri: string): string => AUTHORITY.exec(uri)?.[1] ?? "";

/** The host of an authority: without user and port, in lowercase. */
export function hostOf(authority: string): string {
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  const colon = host.lastIndexOf(":");
  return (colon > host.lastIndexOf("]") ? host.slice(0, colon) : host).toLowerCase();
}

function requestHost({ exchange: { url, host, base } }: Row): string | undefined {
  if (url === undefined) return undefined;
  // In a request line `//a` is a path, and names no host.
  return hostOf(url[0] === "/" ? (host ?? authorityOf(base ?? "")) : authorityOf(url)) || undefined;
}

function requestPath({ exchange: { url } }: Row): string | undefined {
  const path = url?.[0] === "/" ? url : url?.replace(AUTHORITY, "");
  return path === undefined ? undefined : path.replace(/[?#].*/s, "") || "/";
}

const timeUpTo =
  (length: number) =>
  ({ exchange: { time } }: Row) =>
    time === undefined ? undefined : formatTime(time).slice(0, length);

function linkField({ exchange: { kind, values } }: Row): string | undefined {
  return kind === "document" || values.length === 0 ? undefined : values.join(", ");
}

function linkFieldBytes(row: Row): number | undefined {
  const field = linkField(row);
  return field === undefined ? undefined : encodeBytes(field).length;
}

const OF_LINK = { type: "text", isOfResponse: false } as const;
const OF_RESPONSE = { type: "text", isOfResponse: true } as const;

export const FIELDS = [
  { ...OF_RESPONSE, name: "file", value: (row) => row.exchange.file },
  { ...OF_RESPONSE, name: "record", type: "integer", value: (row) => row.exchange.record },
  { ...OF_LINK, name: "context", value: (row) => row.context },
  { ...OF_LINK, name: "rel", value: (row) => row.rel },
  { ...OF_LINK, name: "href", value: (row) => row.href },
  { ...OF_LINK, name: "params", type: "json", value: (row) => row.params },
  { ...OF_LINK, name: "target", value: (row) => row.target },
  { ...OF_LINK, name: "anchor", value: (row) => row.anchor },
  { ...OF_RESPONSE, name: "url", needs: "url", value: (row) => row.exchange.url },
  { ...OF_RESPONSE, name: "status", type: "integer", needs: "status", value: (row) => row.exchange.status },
  { ...OF_RESPONSE, name: "time", type: "time", needs: "time", value: timeUpTo(24) },
  { ...OF_RESPONSE, name: "day", type: "date", needs: "time", value: timeUpTo(10) },
  { ...OF_RESPONSE, name: "hour", needs: "time", value: timeUpTo(13) },
  { ...OF_LINK, name: "href.host", value: (row) => hostOf(authorityOf(row.href)) || undefined },
  { ...OF_RESPONSE, name: "url.host", needs: "host", value: requestHost },
  { ...OF_RESPONSE, name: "url.path", needs: "url", value: requestPath },
  { ...OF_RESPONSE, name: "request.method", needs: "method", value: (row) => row.exchange.method },
  { ...OF_RESPONSE, name: "response.link", value: linkField },
  { ...OF_RESPONSE, name: "response.link.bytes", type: "integer", value: linkFieldBytes },
  { ...OF_LINK, name: "link.source", needs: "status", value: (row) => row.source },
] as const satisfies readonly Field[];

/** scripts/api-report.mjs reads the names from this. */
export type FieldName = (typeof FIELDS)[number]["name"];

export const DEFAULT_FIELDS: readonly string[] = ["file", "record", "context", "rel", "href", "params"];

const namesOf = (fields: readonly Field[]): string[] => fields.map(({ name }) => name);
const ANY_HEADER = ["request.NAME", "response.NAME"];

/** For messages and help. */
export const FIELD_NAMES: readonly string[] = [...namesOf(FIELDS), ...ANY_HEADER, "params.NAME"];
export const RESPONSE_FIELD_NAMES: readonly string[] = [
  ...namesOf(FIELDS.filter(({ isOfResponse }) => isOfResponse)),
  ...ANY_HEADER,
];

const headerField = (name: string): Field => ({
  ...OF_RESPONSE,
  name,
  needs: "header",
  value: (row) => row.exchange.headers.get(name),
});

export function paramField(param: string): Field {
  return {
    ...OF_LINK,
    name: `params.${param}`,
    type: "param",
    param,
    value: (row) => row.params.filter(([name]) => name === param),
  };
}

/** Throws a `TypeError` if there is none of that name. */
export function fieldNamed(name: string): Field {
  const [, param] = /^params\.([\w!#$%&'*+.^`|~-]+)$/.exec(name) ?? [];
  if (param) return paramField(param.toLowerCase());
  // A header's name may hold a dot, but one that seems to is far more often a slip.
  const header = /^(?:request|response)\.[\w!#$%&'*+^`|~-]+$/.test(name) ? name.toLowerCase() : undefined;
  const field = FIELDS.find((each) => each.name === (header ?? name)) ?? (header && headerField(header));
  if (!field)
    throw new TypeError(`There is no field ${JSON.stringify(name)}. The fields are ${FIELD_NAMES.join(", ")}.`);
  return field;
}

/** What readers must find for these fields. */
export function needsOf(fields: readonly Field[]): Needs {
  const those = (needs: Field["needs"]): Field[] => fields.filter((field) => field.needs === needs);
  const [time, status, host, method] = (["time", "status", "host", "method"] as const).map(
    (each) => those(each).length > 0,
  );
  return { everyResponse: false, time, status, host, method, headers: [...new Set(namesOf(those("header")))] };
}
