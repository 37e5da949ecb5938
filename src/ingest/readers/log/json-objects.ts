// Decides what a JSON object is: a response, a wrapper around a line or a head, or a holder of further records.

import { allOf } from "../../producers/index.ts";
import type { Draft } from "../../record/exchange.ts";
import { MESSAGE_SLOT } from "../../record/slot-numbers.ts";
import { addFieldLines } from "../http-head.ts";
import type { KeyMeanings } from "./json-keys.ts";
import { JsonRecord, type Place, type Stray } from "./json-record.ts";
import { IGNORED_SCOPE } from "./json-scopes.ts";
import { type JsonObject, parseStrings } from "./json-shapes.ts";
import { jsonStart } from "./json-text.ts";
import { HEAD, type Outer, type Responses, withHeadersOf } from "./responses.ts";
import { ACCESS_LINE, holdsValue, startsValue } from "./signs.ts";

type Meanings = readonly [withField: KeyMeanings, withoutField: KeyMeanings];
type ReadWrapped = (text: string, outer: Outer) => boolean;

const LINE_PATHS = allOf("linePath");

export const looksWrapped = (text: string): boolean =>
  !startsValue(text) && (ACCESS_LINE.test(text) || jsonStart(text) >= 0 || HEAD.test(text));

/** Another Link value beside the field, under a key that may be the response's. */
function findRival(strays: readonly Stray[], values: readonly string[]): Stray | undefined {
  const rivals = strays.filter(
    ({ text, isClients, isIgnored }) => text[0] === "<" && !isClients && !isIgnored && holdsValue(text),
  );
  if (rivals.length === 0) return undefined;
  const field = new Set([...values, values.join(","), values.join(", ")]);
  return rivals.find(({ text }) => !field.has(text));
}

export class ObjectReader {
  readonly #responses: Responses;
  readonly #meanings: Meanings;
  readonly #readWrapped: ReadWrapped;

  constructor(responses: Responses, meanings: Meanings, readWrapped: ReadWrapped) {
    this.#responses = responses;
    this.#meanings = meanings;
    this.#readWrapped = readWrapped;
  }

  /** `isSigned` says that the line may hold a link. */
  read(object: JsonObject | unknown[], place: Place, around: Outer, isSigned: boolean, parent?: Draft): void {
    const responses = this.#responses;
    const record = JsonRecord.read(object, place, this.#meanings[around.isNamed ? 1 : 0]);
    const { links, slots, strays, children } = record;
    const own = responses.describe(slots, around);
    const response =
      own.url === undefined && parent
        ? withHeadersOf(parent, {
            ...parent,
            status: own.status ?? parent.status,
            time: own.time,
            headers: own.headers,
          })
        : own;
    const hasStatus = response.status !== undefined;
    const outer = {
      depth: around.depth + 1,
      time: response.time,
      response,
      refusesValues: hasStatus && !record.isMessageNamed,
      isNamed: around.isNamed || record.isMessageNamed,
    };
    const before = responses.count;
    const isFound = (): boolean => responses.count > before;

    const values: string[] = [];
    for (const link of links) {
      if (responses.options.field !== undefined && looksWrapped(link))
        this.#readWrapped(link, { ...outer, isNamed: true });
      // Some tools join field lines with line feeds.
      else if (/\n</.test(link)) addFieldLines(values, link);
      // A list of field lines may have been printed as one string.
      else if (/^\["(?:<|\\u003c)/.test(link)) for (const line of parseStrings(link) ?? [link]) values.push(line);
      else values.push(link.startsWith("[<") && link.endsWith("]") ? link.slice(1, -1) : link);
    }
    if (values.length > 0) responses.add(values, response);
    if (record.leftOut) responses.recorder.notice(record.leftOut, responses.number);
    const message = slots.get(MESSAGE_SLOT);
    if (!isFound() && message !== undefined && (isSigned || !hasStatus)) this.#readWrapped(message, outer);

    const unread =
      isFound() || !(isSigned || (responses.recorder.needs.everyResponse && !hasStatus))
        ? []
        : strays.filter(({ text }) => text !== message);
    // A client can send one line that looks like a head, and a server may log that under any key.
    const isHead = ({ text, path }: Stray): boolean =>
      HEAD.test(text) && (!hasStatus || text.includes("\n") || /head|hdr|resp|raw/i.test(path));
    const heads = unread.filter((stray) => !stray.isClients && stray.scope !== IGNORED_SCOPE && isHead(stray));
    if (heads.length > 0) responses.addHead(heads.map(({ text }) => text.trimEnd()).join("\n"), outer);
    const isWrapper = ({ text, path }: Stray): boolean => {
      if (LINE_PATHS.some((pattern) => pattern.test(path))) return this.#readWrapped(text, outer);
      // A record of a response is no wrapper, so the rest of it may be a body.
      const mayBeBody = hasStatus || (path === "body" && own.url?.startsWith("http"));
      return (
        !mayBeBody &&
        looksWrapped(text) &&
        !HEAD.test(text) &&
        this.#readWrapped(text, { ...outer, refusesValues: true })
      );
    };
    const left = isFound()
      ? []
      : unread.filter((stray) => (stray.isClients ? !record.namesResponse : !isWrapper(stray)));
    const stray =
      values.length > 0 && responses.options.field === undefined
        ? findRival(strays, values)
        : left.find(({ text, isClients }) => holdsValue(text) && !(isClients && isFound()));
    if (stray && !record.isCopy) {
      const path = stray.path.length > 200 ? "its path" : stray.path;
      responses.recorder.notice(
        `text like a Link value stands under a key that is not known as the response's, and was not read; if it is the field, say so with --field ${path}`,
        responses.number,
      );
    }

    // An only child without a request of its own is just a part of this record.
    for (const [child, inside] of children) {
      this.read(
        child,
        inside,
        { ...around, time: response.time },
        isSigned,
        children.length === 1 && !isFound() ? response : undefined,
      );
    }
    if (!isFound() && (own.status !== undefined || record.namesResponse)) responses.add([], response);
  }
}
