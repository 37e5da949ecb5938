// The one table of fields. It serves --fields, --where and --by.

import type { Param } from "../link/link.ts";
import * as cell from "./scanner/memory.ts";
import { formatTime } from "./time.ts";

/** A link and its response. One object of this shape is filled again for each link. */
export interface Row {
  file: string;
  record: number;
  url: string | undefined;
  host: string | undefined;
  status: number | undefined;
  time: number | undefined;
  base: string | undefined;
  context: string | null;
  rel: string;
  href: string;
  target: string;
  anchor: string | undefined;
  params: readonly Param[];
}

export interface Field {
  readonly name: string;
  /** A `param` is text, `true` or a list of those. */
  readonly type: "text" | "integer" | "time" | "date" | "json" | "param";
  /** Whether it is known without a link. */
  readonly isOfResponse: boolean;
  /** What the scanner writes for it; a file's name is part of the template. Without one, TypeScript writes the rows. */
  readonly cell?: number;
  /** What readers must find for it. */
  readonly needs?: "url" | "host" | "status" | "time";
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

function requestHost({ url, host, base }: Row): string | undefined {
  if (url === undefined) return undefined;
  // In a request line `//a` is a path, and names no host.
  return hostOf(url[0] === "/" ? (host ?? authorityOf(base ?? "")) : authorityOf(url)) || undefined;
}

function requestPath({ url }: Row): string | undefined {
  const path = url?.[0] === "/" ? url : url?.replace(AUTHORITY, "");
  return path === undefined ? undefined : path.replace(/[?#].*/s, "") || "/";
}

const timeUpTo = (length: number) => (row: Row) =>
  row.time === undefined ? undefined : formatTime(row.time).slice(0, length);

const OF_LINK = { type: "text", isOfResponse: false } as const;
const OF_RESPONSE = { type: "text", isOfResponse: true } as const;

export const FIELDS = [
  { ...OF_RESPONSE, name: "file", cell: cell.NO_CELL, value: (row) => row.file },
  { ...OF_RESPONSE, name: "record", type: "integer", cell: cell.RECORD_CELL, value: (row) => row.record },
  { ...OF_LINK, name: "context", cell: cell.CONTEXT_CELL, value: (row) => row.context },
  { ...OF_LINK, name: "rel", cell: cell.REL_CELL, value: (row) => row.rel },
  { ...OF_LINK, name: "href", cell: cell.HREF_CELL, value: (row) => row.href },
  { ...OF_LINK, name: "params", type: "json", cell: cell.PARAMS_CELL, value: (row) => row.params },
  { ...OF_LINK, name: "target", cell: cell.TARGET_CELL, value: (row) => row.target },
  { ...OF_LINK, name: "anchor", cell: cell.ANCHOR_CELL, value: (row) => row.anchor },
  { ...OF_RESPONSE, name: "url", cell: cell.URL_CELL, needs: "url", value: (row) => row.url },
  {
    ...OF_RESPONSE,
    name: "status",
    type: "integer",
    cell: cell.STATUS_CELL,
    needs: "status",
    value: (row) => row.status,
  },
  { ...OF_RESPONSE, name: "time", type: "time", cell: cell.TIME_CELL, needs: "time", value: timeUpTo(24) },
  { ...OF_RESPONSE, name: "day", type: "date", cell: cell.DAY_CELL, needs: "time", value: timeUpTo(10) },
  { ...OF_RESPONSE, name: "hour", cell: cell.HOUR_CELL, needs: "time", value: timeUpTo(13) },
  {
    ...OF_LINK,
    name: "href.host",
    cell: cell.HREF_HOST_CELL,
    value: (row) => hostOf(authorityOf(row.href)) || undefined,
  },
  { ...OF_RESPONSE, name: "url.host", cell: cell.URL_HOST_CELL, needs: "host", value: requestHost },
  { ...OF_RESPONSE, name: "url.path", cell: cell.URL_PATH_CELL, needs: "url", value: requestPath },
] as const satisfies readonly Field[];

export type FieldName = (typeof FIELDS)[number]["name"];

export const DEFAULT_FIELDS: readonly string[] = ["file", "record", "context", "rel", "href", "params"];

/** For messages and help. */
export const FIELD_NAMES: readonly string[] = [...FIELDS.map(({ name }) => name), "params.NAME"];

export function paramField(param: string): Field {
  return {
    ...OF_LINK,
    name: `params.${param}`,
    type: "param",
    cell: cell.PARAM_CELL,
    param,
    value: (row) => row.params.filter(([name]) => name === param),
  };
}

/** Throws a `TypeError` if there is none of that name. */
export function fieldNamed(name: string): Field {
  const param = /^params\.([\w!#$%&'*+.^`|~-]+)$/.exec(name)?.[1];
  const field = param ? paramField(param.toLowerCase()) : FIELDS.find((each) => each.name === name);
  if (!field)
    throw new TypeError(`There is no field ${JSON.stringify(name)}. The fields are ${FIELD_NAMES.join(", ")}.`);
  return field;
}
