// One line of a text access log, and the parts that its fields play.

import { type Field, splitFields } from "./access-fields.ts";

const REQUEST = /^[A-Z]+ ((?:\/|https?:\/\/)[^ ]*)/;
const BARE_REQUEST = /\b(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)[ \t|]((?:\/|https?:\/\/)[^\s|]*)/;
const BARE_URL = /(?<![^\s=|])https?:\/\/[^\s|]+/g;
const BARE_PATH = /(?<![^\s=|])\/[^\s|]*/;
const STATUS_AND_SIZE = /^ (?:\d{3}|-) (?:\d+|-)(?: |$)/;

export const isBlank = (text: string): boolean => text === "" || text === "-";
export const isReferer = (text: string): boolean => isBlank(text) || /^[a-z][\w+.-]*:\/\//.test(text);

/** 2 for text that is plainly a Link value, 1 for a lone target, 0 for anything else. */
export function likeness(text: string): number {
  if (/^[ \t]*<[^<>]*>[ \t]*;/.test(text)) return 2;
  if (/^[ \t]*(?:<|&lt;|[^\s;]+;)/.test(text) && /[;\s>]rel=/i.test(text)) return 2;
  return /^<(?:\/|[a-z]+:\/\/)[^<>]*(?:$|>[ \t]*(?:,|$))/.test(text) ? 1 : 0;
}

export class AccessLine {
  readonly fields: Field[];
  /** The line cut at its tabs, or else at its "|". */
  readonly cells: string[];
  readonly quoted: Field[];
  readonly request: Field | undefined;
  /** The quoted fields that directly follow `"request" status size`. */
  readonly tail: Field[] = [];
  readonly #afterRequest: string;

  constructor(line: string) {
    const fields = splitFields(line);
    this.fields = fields;
    this.cells = line.split(line.includes("\t") ? "\t" : "|");
    this.quoted = fields.filter((field) => field.kind === "quoted");
    let at = fields.findIndex((field) => field.kind === "quoted" && REQUEST.test(field.text));
    // A client may send anything for a request line, and the common log format still logs it.
    const isCommon = / \[[^[\]]*\] $/.test(fields[0].text) && STATUS_AND_SIZE.test(fields[2]?.text ?? "");
    if (at < 0 && isCommon) at = 1;
    this.request = fields[at];
    this.#afterRequest = at < 0 ? "" : fields[at + 1].text;
    if (!/^ \S+ \S+ $/.test(this.#afterRequest) || !STATUS_AND_SIZE.test(this.#afterRequest)) return;
    for (at += 2; fields[at]?.kind === "quoted"; at += 2) {
      this.tail.push(fields[at]);
      if (fields[at + 1].text !== " ") break;
    }
  }

  /** Whether the field stands where the combined format has what the client sent. */
  isClients(field: Field): boolean {
    const [first, second, third] = this.tail;
    if (field === second) return isReferer(first.text) || likeness(first.text) > 0;
    return field === first && third !== undefined && !isReferer(second.text);
  }

  /** The place among `cells` of a field without quotes. */
  cellOf({ index }: Field): number {
    let cell = 0;
    for (let end = this.cells[0].length; end < index && cell < 31; ) end += this.cells[++cell].length + 1;
    return cell;
  }

  /** The fields that look like a Link value, the likeliest last. */
  candidates(): Field[] {
    // HAProxy logs the request's captured headers first, and the response's last.
    const lastGroup = this.fields.findLast((field) => field.kind === "capture")?.index;
    const possible = this.fields.filter(
      (field) =>
        field.kind !== "between" && field !== this.request && (field.kind !== "capture" || field.index === lastGroup),
    );
    return [1, 2].flatMap((level) => possible.filter((field) => likeness(field.text) === level));
  }

  url(link: Field): string | undefined {
    const between = this.#between();
    const target = (REQUEST.exec(this.request?.text ?? "") ?? BARE_REQUEST.exec(between))?.[1];
    if (target !== undefined && target[0] !== "/") return target;
    // The referer is the first of two quoted fields that follow the request.
    const [first, second] = this.request ? this.quoted.slice(this.request.index + 1) : [];
    const referer = second && second !== link ? first : undefined;
    const others = this.quoted.filter((field) => field !== link && field !== referer).map((field) => field.text);
    const urls = [...(between.match(BARE_URL) ?? []), ...others.filter((text) => /^https?:\/\//.test(text))];
    const path = target ?? others.find((text) => /^\/\S*$/.test(text)) ?? BARE_PATH.exec(between)?.[0];
    // Any other URL in the line, such as a referer, does not end in the request's own path.
    if (path !== undefined) return urls.find((url) => url.replace(/^https?:\/\/[^/]*/, "") === path) ?? path;
    return this.request ? undefined : urls[0];
  }

  status(): number | undefined {
    const status = /^ (\d{3})\b/.exec(this.#afterRequest) ?? /(?<![^\s=|])([1-5]\d\d)(?![^\s|])/.exec(this.#between());
    return status ? Number(status[1]) : undefined;
  }

  #between(): string {
    return this.fields.reduce((text, field) => (field.kind === "between" ? `${text} ${field.text}` : text), "");
  }
}
