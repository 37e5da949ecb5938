// Reads a line of a text log without its format string: nginx, Apache, HAProxy, Varnish, Envoy, logfmt and their like.

import type { LinkColumn } from "../../reader.ts";
import type { Needs } from "../../record/needs.ts";
import {
  HOST_SLOT,
  LINK_SLOT,
  MAX_RANK,
  MESSAGE_SLOT,
  METHOD_SLOT,
  PATH_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  TIME_SLOT,
  UPSTREAM_RANK,
  URL_SLOT,
} from "../../record/slot-numbers.ts";
import { hasMeaning, isBlank, type Meaning, NO_MEANING, Slots } from "../../record/slots.ts";
import { headerNumber, meaningOfLabel, plainName } from "../names.ts";
import { cellStart } from "./client-text.ts";
import type { Columns, Verdict } from "./columns.ts";
import { escapesOf, unescapeField } from "./escapes.ts";
import { CLIENT_NAME, linkRank } from "./json-keys.ts";
import type { Layout } from "./layout.ts";
import { isGlued, type SplitLine, splitLine } from "./request-line.ts";
import { ERROR_LEVEL, holdsValue, linkScore } from "./signs.ts";
import { MAX_PARTS, Part, type TextLine } from "./text-parts.ts";
import {
  HAS_NAMES,
  IS_PRODUCT,
  IS_REFERER,
  IS_REQUEST,
  IS_SERVER,
  IS_SIZE,
  IS_STATUS,
  IS_TIME,
  IS_URL,
} from "./trait-bits.ts";

/** What one text line tells of a response. */
export interface TextRecord {
  value: string | undefined;
  slots: Slots;
  /** Why the line could not be read, or not whole. */
  damage?: string | undefined;
  /** Where text like a Link value stands that was not read: in a field that was taken for a client's, or elsewhere. */
  skipped?: "field" | "text" | undefined;
  /** Whether another field could be the Link field as well. */
  hasRival?: boolean;
  /** Where the field stands, if it has no name. */
  column?: LinkColumn | undefined;
  isResponse: boolean;
  /** The layout of all lines that are read in the same way, or why there is none. */
  layout?: Layout | string | undefined;
}

const BARE_REQUEST = /\b(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)[ \t|]((?:\/|https?:\/\/)[^\s|]*)/;
const BARE_URL = /(?<![^\s=|])https?:\/\/[^\s|]+/g;
const BARE_PATH = /(?<![^\s=|])\/[^\s|]*/;
/** Squid's and LTSV's. */
const MARKED_STATUS = /^(?:[A-Z_]{3,}\/|status:)[1-5]\d\d$/;
/** The end of a phrase, such as `referer: ` or `bad header `. */
const LAST_WORD = /([A-Za-z][\w-]*)(:?) +["']?$/;
/** A field that is marked as the request's, as by curl, or as the backend's, as by varnishlog. */
const OTHER_FIELD = /(?:>|\b(?:req|bereq|beresp|obj)[a-z]*:?) +[a-z][\w-]*: +["']?$/i;

/** A path and its query, up to a place inside that. */
const IN_QUERY = /(?:^| )\/[^\s|,?]*\?[^\s|,]*$/;

/** The request's head, which Squid logs before the response's. */
const isInRequest = (line: string, { end }: Part): boolean =>
  line.startsWith("\\r\\n", end) && line.slice(end, end + 8192).includes("] [HTTP/");

/** The response's head, as Squid logs it. */
const isInHead = (line: string, { kind, start, end }: Part): boolean =>
  kind === "unquoted" && line.startsWith("\\r\\n", end) && line.lastIndexOf("] [HTTP/", start) >= 0;

const GLUED = "the line holds two records, and was skipped; put a line end between them";

function bareUrls(text: string): string[] {
  const urls: string[] = [];
  for (const [url] of text.matchAll(BARE_URL)) if (urls.push(url) === MAX_PARTS) break;
  return urls;
}

const rankOf = ({ label }: Part): number => (label ? linkRank(plainName(label)) : 0);

/** A time may go on past its field's first word. */
export function timeText(line: string, start: number, end: number): string {
  const word = line.slice(start, end);
  const isDateAlone = /^\d{4}-\d\d-\d\d$/.test(word) && !/\d/.test(line.charAt(end + 1));
  return isDateAlone || /^\d+(?:\.\d+)?$/.test(word) ? word : line.slice(start, start + 64);
}

class Reading implements SplitLine {
  readonly line: TextLine;
  readonly request: Part | undefined;
  readonly code: Part | undefined;
  readonly tail: readonly Part[];
  readonly slots = new Slots();
  link: Part | undefined;
  /** They are learnt at the first call. */
  readonly #columns: () => Columns;

  constructor(text: string, columns: () => Columns) {
    ({ line: this.line, request: this.request, code: this.code, tail: this.tail } = splitLine(text));
    this.#columns = columns;
  }

  /** Between tabs, what stands inside a cell of other text is neither a field nor a label. */
  markClientCells(): void {
    const { line } = this;
    for (const part of line.parts) {
      if ((part.kind !== "unquoted" && part.kind !== "capture") || cellStart(line.text, part.start) < 0) continue;
      part.isClients = this.#columns().isInTextCell(line, part);
      if (part.isClients) part.label = undefined;
      if (part.kind === "capture") line.hasNoLayout("braces between tabs");
    }
  }

  #verdictOf(part: Part): Verdict {
    if (part.kind !== "unquoted") return this.#columns().verdictOf(this, part);
    return this.#columns().isInTextCell(this.line, part) ? "text" : undefined;
  }

  get words(): Part[] {
    return this.line.parts.flatMap((part) => this.line.wordsOf(part));
  }

  /** The fields that look like a Link value, the likeliest last. */
  candidates(): Part[] {
    const { parts } = this.line;
    // HAProxy logs the request's captured headers first, and the response's last.
    const lastGroup = parts.findLast(({ kind }) => kind === "capture")?.group;
    const fields = parts.filter(
      (part) => part.kind !== "gap" && part !== this.request && (part.kind !== "capture" || part.group === lastGroup),
    );
    const scores = fields.map(({ raw }) => linkScore(raw));
    return [1, 2].flatMap((score) => fields.filter((_, index) => scores[index] === score));
  }

  /** Whether the place of a field that looks like a Link value allows it to be the response's. */
  mayBeLink(part: Part): boolean {
    const { line } = this;
    const rank = rankOf(part);
    if (part.isClients || (!this.request && IN_QUERY.test(line.text.slice(Math.max(0, part.start - 2048), part.start))))
      return false;
    if (rank > UPSTREAM_RANK) return true;
    if (part.label && rank === 0 && CLIENT_NAME.test(plainName(part.label))) return false;
    if (line.parts.some((other) => rankOf(other) > rank)) return false;
    if (rank > 0) return true;
    if (part.kind === "unquoted" && isInRequest(line.text, part)) return false;
    if (part.kind !== "capture" && !this.code && this.#isProse(part)) return false;
    const verdict = this.#verdictOf(part);
    return verdict === "link" || (verdict === undefined && !this.#isClients(part));
  }

  /** For a line without the field. A client's text is in no doubt if the column that is known to hold the field is blank. */
  skipped(candidates: readonly Part[]): TextRecord["skipped"] {
    const { line } = this;
    const fields = candidates.filter(({ raw }) => linkScore(raw) > 1);
    if (fields.length === 0 && !holdsValue(line.text)) return undefined;
    const isBlankField = (part: Part): boolean => isBlank(part.raw) && this.#verdictOf(part) === "link";
    if (fields.every((part) => this.#isClients(part)) && line.quoted.some(isBlankField)) return undefined;
    return fields.length > 0 ? "field" : "text";
  }

  /** Whether the field stands where the combined format has the referer or the user agent. */
  #isClients(part: Part): boolean {
    const [first, second, third] = this.tail;
    if (part === second) return (first.is(IS_REFERER) || linkScore(first.raw) > 0) && !third?.is(IS_PRODUCT);
    if (part !== first || !second || second.is(IS_REFERER)) return false;
    return third !== undefined || !second.is(IS_SIZE);
  }

  /** Error lines and an application's own quote what a client sent. */
  #isProse(part: Part): boolean {
    const { line } = this;
    line.hasNoLayout("no status after the request");
    const before = line.text.slice(0, part.start);
    const [, word, colon] = LAST_WORD.exec(before.slice(-80)) ?? [];
    if (ERROR_LEVEL.test(before) || OTHER_FIELD.test(before.slice(-80))) return true;
    if (!word || linkRank(plainName(word)) > 0) return false;
    return (
      (colon !== "" && CLIENT_NAME.test(plainName(word))) ||
      (!this.request && !this.words.some((each) => MARKED_STATUS.test(each.raw) || each.is(IS_STATUS)))
    );
  }

  #textOf(raw: string): string {
    return unescapeField(raw, this.link?.kind === "capture" ? "hash" : "backslash");
  }

  fill(part: Part | undefined, meaning: Meaning): void {
    if (!part || !hasMeaning(meaning)) return;
    if (part.meaning) this.line.hasNoLayout("a field with two meanings");
    part.meaning = meaning;
    const { raw, start, end } = part;
    const isTime = meaning.slot === TIME_SLOT;
    if (isTime) this.slots.offer({ slot: TIME_SLOT, rank: meaning.rank }, timeText(this.line.text, start, end));
    if (!isTime || meaning.header)
      this.slots.offer(isTime ? { ...meaning, ...NO_MEANING } : meaning, this.#textOf(raw));
  }

  /** The combined format has the referer and the user agent after the request's status and size. */
  fillHeaders(needs: Needs): void {
    const [referer, agent] = ["referer", "useragent"].map((name) => headerNumber(needs, "request", name));
    const [first, second] = this.tail;
    if (!first || referer + agent === 0) return;
    const fill = (part: Part, header: number): void => this.fill(part, { ...NO_MEANING, header });
    if (first !== this.link && first.is(IS_PRODUCT)) fill(first, agent);
    else if (second) {
      if (first !== this.link) fill(first, referer);
      const isAgent = second !== this.link && (first === this.link ? second.is(IS_PRODUCT) : !second.is(IS_SIZE));
      if (isAgent) fill(second, agent);
    }
  }

  /** The fields and the words that may have a label or be a URL. */
  named(): Part[] {
    const { line } = this;
    const all = line.parts.flatMap((part) =>
      part.kind !== "gap" ? [part] : part.words || part.is(HAS_NAMES) ? line.wordsOf(part) : [],
    );
    const startsCell = ({ start, label }: Part): boolean =>
      cellStart(line.text, start) === start - (label ? label.length + 1 : 0);
    // Where the Link field has a cell to itself, each field has, and the rest of a cell is its text.
    return this.link?.kind === "unquoted" && startsCell(this.link)
      ? all.filter((part) => !part.label || startsCell(part))
      : all;
  }

  /** A request without quotes, or a whole URL beside the request's path. */
  searchUrl(): string | undefined {
    const { line, request, link } = this;
    const [first, second] = request ? line.quoted.slice(line.quoted.indexOf(request) + 1) : [];
    const referer = second && second !== link ? first : undefined;
    const others = this.named().filter(
      (part) =>
        part !== link &&
        part !== referer &&
        part !== request &&
        part.kind !== "capture" &&
        !CLIENT_NAME.test(plainName(part.label ?? "")),
    );
    if (request?.is(IS_REQUEST) && !others.some((part) => part.is(IS_URL))) return undefined;

    line.hasNoLayout("a URL that must be searched for");
    const gaps = line.parts.map((part) => (part.kind === "gap" ? part.raw : "")).join(" ");
    const texts = others.filter((part) => part.kind === "quoted" && this.#mayBeUrl(part)).map(({ raw }) => raw);
    const [method, target] = request?.is(IS_REQUEST)
      ? request.raw.split(" ", 2)
      : (BARE_REQUEST.exec(gaps)?.slice(1) ?? []);
    this.slots.offer(
      { slot: METHOD_SLOT, rank: MAX_RANK },
      method ?? /^[A-Z]+(?= )/.exec(request?.raw ?? "")?.[0] ?? "",
    );
    if (target !== undefined && target[0] !== "/") return target;
    const urls = [...bareUrls(gaps), ...texts.filter((text) => /^https?:\/\//.test(text))];
    const path = target ?? texts.find((text) => /^\/\S*$/.test(text)) ?? BARE_PATH.exec(gaps)?.[0];
    // Any other URL in the line, such as a referer, does not end in the request's own path.
    if (path !== undefined) return urls.find((url) => url.replace(/^https?:\/\/[^/]*/, "") === path) ?? path;
    return request ? undefined : urls[0];
  }

  /** Beside a request line, a field without a name counts only if its column always holds a URL. */
  #mayBeUrl(part: Part): boolean {
    if (part.label || !this.request?.is(IS_REQUEST) || !part.is(IS_URL)) return true;
    const columns = this.#columns();
    return this.#isClients(part) ? columns.verdictOf(this, part) === "url" : !columns.lacksUrls(this, part);
  }

  fillRequest(needs: Needs): void {
    const { line, request, slots } = this;
    const labelled = this.named().filter((part) => part !== request && part !== this.link);
    const meanings = labelled.map(({ label }) => (label ? meaningOfLabel(needs, label) : NO_MEANING));
    const namesUrl = (slot: number): boolean => slot >= URL_SLOT && slot <= PATH_SLOT;
    for (const [index, meaning] of meanings.entries()) {
      const isWanted = namesUrl(meaning.slot) ? !request : meaning.slot !== MESSAGE_SLOT;
      if (isWanted) this.fill(labelled[index], meaning);
    }
    if (request?.is(IS_REQUEST)) this.fill(request, { slot: TARGET_SLOT, rank: MAX_RANK });
    const hasLabelledUrl = !request && meanings.some(({ slot }) => namesUrl(slot));
    const url = hasLabelledUrl ? undefined : this.searchUrl();
    if (url) slots.offer({ slot: URL_SLOT, rank: MAX_RANK }, this.#textOf(url));
    // Apache's vhost_combined has the server's name and port before the common format.
    const server = needs.host && this.tail.length > 0 ? line.wordsOf(line.parts[0]).at(-6) : undefined;
    if (!server?.is(IS_SERVER)) return;
    if (server.meaning) line.hasNoLayout("a field with two meanings");
    server.meaning = { slot: HOST_SLOT, rank: 1 };
    server.trims = "port";
    slots.offer(server.meaning, server.raw.replace(/:(?:80|443)$/, ""));
  }

  /** A prefix may have a time too, so the last one before the request is the server's. */
  findTime(): Part | undefined {
    const { line, tail } = this;
    const pivot = (this.request ?? this.link)?.start ?? 0;
    const timesIn = (parts: Part[]): Part[] =>
      parts.flatMap((part) =>
        part.kind === "gap"
          ? line.wordsOf(part)
          : part.kind === "quoted" && !tail.includes(part) && !CLIENT_NAME.test(plainName(part.label ?? ""))
            ? [part]
            : [],
      );
    const isTime = (part: Part): boolean => part !== this.link && part.is(IS_TIME);
    return (
      timesIn(line.parts.filter(({ start }) => start < pivot)).findLast(isTime) ??
      timesIn(line.parts.filter(({ start }) => start > pivot)).find(isTime)
    );
  }

  /** The first number that could be one. A prefix may hold a process id, so the search starts at the time. */
  findStatus(): Part | undefined {
    const from = this.findTime()?.start ?? 0;
    const { line, words } = this;
    if (!this.request) line.hasNoLayout("a status that must be searched for");
    const marked = this.request ? undefined : words.find((word) => MARKED_STATUS.test(word.raw));
    if (marked) return new Part("word", line.text, marked.end - 3, marked.end);
    const isStatus = (word: Part): boolean => word.is(IS_STATUS);
    return words.filter(({ start }) => start > from).find(isStatus) ?? words.find(isStatus);
  }
}

export function readTextLine(text: string, needs: Needs, columns: () => Columns): TextRecord {
  const reading = new Reading(text, columns);
  const { line, slots } = reading;
  const refuse = (damage: string): TextRecord => ({ value: undefined, slots, isResponse: false, damage });
  if (line.isTooLarge) return refuse(`the line has over ${MAX_PARTS} fields and was skipped`);
  if (isGlued(reading)) return refuse(GLUED);
  reading.markClientCells();

  const candidates = reading.candidates();
  const link = candidates.findLast((part) => reading.mayBeLink(part));
  const skipped = link ? undefined : reading.skipped(candidates);
  if (!link && !needs.everyResponse) return { value: undefined, slots, isResponse: false, skipped };
  if (candidates.some((part) => part !== link)) line.hasNoLayout("other text like a Link value");
  reading.link = link;
  const isRival = (part: Part): boolean =>
    part.raw !== link?.raw &&
    linkScore(part.raw) > 1 &&
    (part.label ? /^link/i.test(part.label) : reading.mayBeLink(part));
  const rival = link && candidates.slice(-4).find(isRival);
  if (rival?.label && rival.label === link?.label) return refuse(GLUED);
  if (link) link.meaning = { slot: LINK_SLOT, rank: MAX_RANK };

  reading.fillRequest(needs);
  reading.fillHeaders(needs);
  const isLabelled = (slot: number): boolean => reading.named().some(({ meaning }) => meaning?.slot === slot);
  const status = { slot: STATUS_SLOT, rank: MAX_RANK };
  if (reading.code) reading.fill(reading.code, status);
  else if ((needs.status || !link) && !isLabelled(status.slot)) reading.fill(reading.findStatus(), status);
  if (needs.time && !isLabelled(TIME_SLOT)) reading.fill(reading.findTime(), { slot: TIME_SLOT, rank: 1 });

  const hasUrl = [URL_SLOT, TARGET_SLOT, PATH_SLOT].some((slot) => slots.get(slot) !== undefined);
  const isAccess =
    reading.code !== undefined || line.parts.some(({ kind }) => kind === "capture") || isLabelled(status.slot);
  const isResponse =
    link !== undefined ||
    (slots.get(status.slot) !== undefined &&
      (hasUrl || reading.code !== undefined) &&
      (isAccess || !ERROR_LEVEL.test(text)));
  const escapes =
    link?.kind === "capture" ? "hash" : link && isInHead(text, link) ? "percent" : escapesOf(link?.raw ?? "");
  if (!link && !(isResponse && isAccess)) line.hasNoLayout("a line that is no plain record");
  return {
    value: link && unescapeField(link.raw, escapes),
    slots,
    damage: link?.end === text.length && link.kind !== "unquoted" ? "the line ends inside its Link field" : undefined,
    skipped,
    hasRival: rival !== undefined,
    column: link && !link.label ? columns().columnOf(reading, link) : undefined,
    isResponse,
    layout: line.layout(),
  };
}
