// Finds what one JSON record tells of a response. assembly/scanner/json.ts gives the same answers for usual records.

import { allOf } from "../../producers/index.ts";
import {
  EMPTY_LINK_RANK,
  LINK_SLOT,
  MESSAGE_SLOT,
  NAMED_RANK,
  NESTED_LINK_RANK,
  NO_SLOT,
  OWN_BONUS,
  PATH_SLOT,
  PLAIN_SLOT,
  PORT_SLOT,
  ROOT_LINK_RANK,
  STATUS_SLOT,
  TIME_SLOT,
  TLS_SLOT,
  UPSTREAM_RANK,
} from "../../record/slot-numbers.ts";
import { isBlank, type Meaning, NO_MEANING, Slots } from "../../record/slots.ts";
import { plainName } from "../names.ts";
import { CLIENT_NAME, isRequestScope, type KeyMeanings, SIDE_KEYS } from "./json-keys.ts";
import { IGNORED_SCOPE, NESTED_SCOPE, RESPONSE_SCOPE, ROOT_SCOPE } from "./json-scopes.ts";
import { asPair, isObject, type JsonObject, plainValue, withColumnNames } from "./json-shapes.ts";
import { holdsValue, LINK_SIGN } from "./signs.ts";

/** Where a value stands. */
export interface Place {
  scope: number;
  /** Dotted, with a dot at its end. */
  path: string;
  isClients: boolean;
}

/** A string that fills no slot, and may hold a log line, a head or a Link value. */
export interface Stray extends Place {
  text: string;
  /** Whether its key says that it is not the response's field. */
  isIgnored: boolean;
}

export const TOP: Place = { scope: ROOT_SCOPE, path: "", isClients: false };

const COPY_KEYS = allOf("copyKeys");
const COPY_RECORDS = allOf("copyRecords");
const COPY_OBJECTS = allOf("copyObject");
const RAW_MESSAGES = allOf("rawMessage");
const PAIR_NAMES = new Map(allOf("pairNames").flatMap(Object.entries<string>));

/** Keeps the search for repeated field lines linear. */
const MAX_REPEATED = 256;

export class JsonRecord {
  readonly slots = new Slots();
  /** The field lines. */
  links: string[] = [];
  /** Whether it has a Link key, even an empty one, or an object for the response. */
  namesResponse = false;
  /** Whether the user named the message. */
  isMessageNamed = false;
  /** What to tell the user, if its producer has left the message out. */
  leftOut: string | undefined;
  /** Whether another record tells of the same response. */
  isCopy = false;
  /** The records that it holds in arrays, or in a map of them. */
  readonly children: [record: JsonObject | unknown[], place: Place][] = [];
  readonly strays: Stray[] = [];
  readonly #meaningOf: KeyMeanings;
  readonly #splitsMaps: boolean;
  readonly #offers: [meaning: Meaning, text: string, owner: unknown][] = [];
  /** The keys of the field and the URL, to notice a repeat. */
  readonly #seen = new Set<Meaning>();
  #hasRepeat = false;
  /** The objects that hold a Link key at any depth. */
  readonly #holders: Set<unknown>;
  #linkKeys = 0;
  #linkRank = 0;
  #linkOwner: unknown;

  private constructor(meaningOf: KeyMeanings, holders: Set<unknown> | undefined) {
    this.#meaningOf = meaningOf;
    this.#splitsMaps = holders !== undefined;
    this.#holders = holders ?? new Set();
  }

  /** The record takes nothing from the records inside it, nor they from it. */
  static read(
    object: JsonObject | unknown[],
    place: Place,
    meaningOf: KeyMeanings,
    holders?: Set<unknown>,
  ): JsonRecord {
    const record = new JsonRecord(meaningOf, holders);
    if (Array.isArray(object)) record.#walkArray(object, place, object);
    else record.#walk(object, place, object);
    if (record.#hasRepeat && !holders) return JsonRecord.read(object, place, meaningOf, record.#holders);
    for (const [{ slot, rank, mayLackSlash }, text, owner] of record.#offers) {
      const isOwn = (record.links.length > 0 && owner === record.#linkOwner) || rank === NAMED_RANK;
      record.slots.offer({ slot, rank: rank + (isOwn ? OWN_BONUS : 0), mayLackSlash }, text);
    }
    const owner = record.#linkOwner as JsonObject | undefined;
    const isRequest = SIDE_KEYS.some((key) => owner?.[key] === "request");
    // An application's message, or a member of a list, may have a `link` that is just a URL.
    const isUrl =
      record.#linkRank <= ROOT_LINK_RANK &&
      (place !== TOP || record.slots.get(MESSAGE_SLOT) !== undefined) &&
      record.links.length > 0 &&
      !record.links.some((link) => LINK_SIGN.test(link));
    if ((isUrl || (isRequest && record.#linkRank === NESTED_LINK_RANK)) && !record.slots.get(STATUS_SLOT)) {
      [record.links, record.namesResponse] = [[], false];
    }
    return record;
  }

  /** `owner` is the nearest object that could be a record by itself. */
  #walk(object: JsonObject, place: Place, owner: unknown): void {
    const values =
      this.#splitsMaps && place.scope <= NESTED_SCOPE && place.scope !== IGNORED_SCOPE ? Object.values(object) : [];
    const isMap =
      values.length > 1 && (values.every(isObject) || values.filter((value) => this.#holders.has(value)).length > 1);
    const before = this.#linkKeys;
    for (const key in object) {
      if (this.#splitsMaps && COPY_OBJECTS.some((copy) => key === copy.key && this.#holders.has(object[copy.of])))
        continue;
      const value = withColumnNames(object[key], object.columns);
      const isRecord = isMap && isObject(value) && this.#meaningOf(place.scope, key).scope === NESTED_SCOPE;
      if (isRecord)
        this.children.push([value as JsonObject, { ...place, scope: NESTED_SCOPE, path: `${place.path}${key}.` }]);
      else this.#visit(key, value, place, owner, false);
    }
    if (this.#linkKeys > before) this.#holders.add(object);
  }

  #walkArray(members: unknown[], place: Place, owner: unknown): void {
    const holdsRecords = place.scope !== IGNORED_SCOPE && !isRequestScope(place.scope);
    for (const member of members) {
      const pair = asPair(member);
      if (pair) this.#visit(PAIR_NAMES.get(pair[0]) ?? pair[0], pair[1], place, owner, true);
      else if (typeof member === "string") this.#noteStray(member, place, "", place.scope);
      // A row of a query's result.
      else if (Array.isArray(member) && holdsRecords && member.every((cell) => isObject(cell) && asPair(cell)))
        this.children.push([member, place]);
      else if (Array.isArray(member)) this.#walkArray(member, place, owner);
      else if (isObject(member) && holdsRecords) this.children.push([member, place]);
      else if (isObject(member)) this.#walk(member, place, owner);
    }
  }

  #visit(key: string, written: unknown, place: Place, owner: unknown, isPair: boolean): void {
    const meaning = this.#meaningOf(place.scope, key);
    const { slot, scope } = meaning;
    const value =
      typeof written === "object" ? plainValue(key, written, slot > LINK_SLOT && place.scope <= NESTED_SCOPE) : written;
    if (value === null) this.leftOut ??= RAW_MESSAGES.find((raw) => raw.key === key)?.whenLeftOut;
    if (typeof value === "string")
      this.isCopy ||= COPY_RECORDS.some((copy) => key === copy.key && copy.value.test(value));
    if (meaning.header) this.#offerHeader(meaning.header, value, isPair);
    if (slot === LINK_SLOT) this.#linkKeys++;
    if (slot !== NO_SLOT && slot <= PATH_SLOT && !isPair) {
      this.#hasRepeat ||= this.#seen.has(meaning);
      this.#seen.add(meaning);
    }
    this.namesResponse ||=
      slot === LINK_SLOT || (scope === RESPONSE_SCOPE && typeof value === "object" && value !== null);
    const isNamed = meaning.rank === NAMED_RANK && slot === MESSAGE_SLOT;
    if (slot === LINK_SLOT || (isNamed && Array.isArray(value)))
      this.#offerLinks(meaning.rank, value, owner, isPair || key.length === 4 || /\d$/.test(key));
    else if (slot === PLAIN_SLOT || slot === TLS_SLOT) this.#offers.push([meaning, isObject(value) ? key : "", owner]);
    else if (
      typeof value === "string" ||
      (typeof value === "number" && (slot === STATUS_SLOT || slot === TIME_SLOT || slot === PORT_SLOT))
    ) {
      if (slot !== NO_SLOT) this.#offers.push([meaning, `${value}`, owner]);
      if (slot === NO_SLOT || slot === MESSAGE_SLOT) this.#noteStray(`${value}`, place, key, scope);
      this.isMessageNamed ||= isNamed;
    }
    if (typeof value !== "object" || value === null) return;
    const isClients = place.isClients || isRequestScope(scope) || /cookie|query/i.test(key);
    const inner = { scope, path: `${place.path}${key}.`, isClients: isClients && scope !== RESPONSE_SCOPE };
    if (!Array.isArray(value)) this.#walk(value as JsonObject, inner, scope === NESTED_SCOPE ? value : owner);
    else
      this.#walkArray(
        slot === LINK_SLOT
          ? value.filter(
              (member) => typeof member === "object" && !(isObject(member) && "value" in member && !asPair(member)),
            )
          : value,
        inner,
        owner,
      );
  }

  #offerHeader(header: number, value: unknown, isFurther: boolean): void {
    const isList = Array.isArray(value) && value.every((member) => typeof member === "string");
    const text = isList ? value.join(", ") : typeof value === "string" || typeof value === "number" ? `${value}` : "";
    this.slots.offer({ ...NO_MEANING, header }, text, isFurther);
  }

  /** `isFurther` is for another field line: a further pair, or `link` in another case or with a number. */
  #offerLinks(rank: number, value: unknown, owner: unknown, isFurther: boolean): void {
    const links = (Array.isArray(value) ? value : [value])
      // A row of a table without names.
      .flatMap((member) =>
        Array.isArray(member) && !asPair(member)
          ? member.filter((cell) => typeof cell === "string" && holdsValue(cell))
          : [member],
      )
      .map((member) => (isObject(member) && /^link$/i.test(asPair(member)?.[0] ?? "link") ? member.value : member))
      .filter((member): member is string => typeof member === "string" && !isBlank(member));
    const earned = links.length > 0 ? rank : rank > UPSTREAM_RANK ? EMPTY_LINK_RANK : 0;
    if (earned > this.#linkRank) [this.links, this.#linkRank, this.#linkOwner] = [links, earned, owner];
    else if (earned === this.#linkRank && isFurther) {
      // Another part of the record may repeat the headers.
      const seen = owner === this.#linkOwner ? [] : this.links.slice(0, MAX_REPEATED);
      for (const link of links) if (!seen.includes(link)) this.links.push(link);
    }
  }

  #noteStray(text: string, place: Place, key: string, scope: number): void {
    if (!/<|rel=|\\u003c|HTTP\/|status=|^\{"/i.test(text) || COPY_KEYS.some((pattern) => pattern.test(key))) return;
    const isClients = place.isClients || CLIENT_NAME.test(plainName(key));
    this.strays.push({
      text,
      scope: place.scope,
      path: key ? place.path + key : place.path.slice(0, -1),
      isClients,
      isIgnored: scope === IGNORED_SCOPE,
    });
  }
}
