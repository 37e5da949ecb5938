// Finds what one JSON record tells of a response. assembly/scanner/json.ts gives the same answers for usual records.

import * as memory from "../../scanner/memory.ts";
import { isBlank, type Meaning, plainName, Slots } from "../../slots.ts";
import { CLIENT_NAME, isRequestScope, type KeyMeanings, RESPONSE_SCOPE, UPSTREAM_RANK } from "./json-keys.ts";

type JsonObject = Record<string, unknown>;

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
}

export const TOP: Place = { scope: memory.ROOT_SCOPE, path: "", isClients: false };

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** OpenTelemetry names the type of each value. */
function untyped(value: unknown): unknown {
  if (!isObject(value)) return value;
  const list = value.arrayValue ?? value.kvlistValue;
  if (isObject(list)) return Array.isArray(list.values) ? list.values.map(untyped) : [];
  return value.stringValue ?? value.intValue ?? value;
}

/** The header that an array's member stands for: `{ name, value }`, `{ key, value }` or `[name, value]`. */
function asPair(member: unknown): [name: string, value: unknown] | undefined {
  if (Array.isArray(member))
    return member.length === 2 && typeof member[0] === "string" && !isObject(member[1])
      ? [member[0], member[1]]
      : undefined;
  if (!isObject(member)) return undefined;
  const name = member.name ?? member.key ?? member.Name ?? member.Key;
  const value = member.value ?? member.Value ?? member.values;
  return typeof name === "string" && value !== undefined ? [name, untyped(value)] : undefined;
}

export class JsonRecord {
  readonly slots = new Slots();
  /** The field lines. */
  links: string[] = [];
  /** Whether it has a Link key, even an empty one, or an object for the response. */
  namesResponse = false;
  /** Whether the user named the message. */
  isMessageNamed = false;
  /** The records that it holds in arrays, or in a map of them. */
  readonly children: [record: JsonObject, place: Place][] = [];
  readonly strays: Stray[] = [];
  readonly #meaningOf: KeyMeanings;
  readonly #splitsMaps: boolean;
  readonly #offers: [meaning: Meaning, text: string, owner: unknown][] = [];
  /** The keys of the field and the URL, to notice a repeat. */
  readonly #seen = new Set<Meaning>();
  #hasRepeat = false;
  #linkRank = 0;
  #linkOwner: unknown;

  private constructor(meaningOf: KeyMeanings, splitsMaps: boolean) {
    this.#meaningOf = meaningOf;
    this.#splitsMaps = splitsMaps;
  }

  /** The record takes nothing from the records inside it, nor they from it. */
  static read(object: JsonObject, place: Place, meaningOf: KeyMeanings, splitsMaps = false): JsonRecord {
    const record = new JsonRecord(meaningOf, splitsMaps);
    record.#walk(object, place, object);
    if (record.#hasRepeat && !splitsMaps) return JsonRecord.read(object, place, meaningOf, true);
    for (const [{ slot, rank }, text, owner] of record.#offers) {
      const isOwn = (record.links.length > 0 && owner === record.#linkOwner) || rank === memory.NAMED_RANK;
      record.slots.offer({ slot, rank: rank + (isOwn ? memory.OWN_BONUS : 0) }, text);
    }
    return record;
  }

  /** `owner` is the nearest object that could be a record by itself. */
  #walk(object: JsonObject, place: Place, owner: unknown): void {
    const values =
      this.#splitsMaps && place.scope <= memory.NESTED_SCOPE && place.scope !== memory.IGNORED_SCOPE
        ? Object.values(object)
        : [];
    const isMap = values.length > 1 && values.every(isObject);
    for (const key in object) {
      const value = object[key];
      const isRecord = isMap && this.#meaningOf(place.scope, key).scope === memory.NESTED_SCOPE;
      if (isRecord)
        this.children.push([
          value as JsonObject,
          { ...place, scope: memory.NESTED_SCOPE, path: `${place.path}${key}.` },
        ]);
      else this.#visit(key, value, place, owner, false);
    }
  }

  #walkArray(members: unknown[], place: Place, owner: unknown): void {
    const holdsRecords = place.scope !== memory.IGNORED_SCOPE && !isRequestScope(place.scope);
    for (const member of members) {
      const pair = asPair(member);
      if (pair) this.#visit(pair[0], pair[1], place, owner, true);
      else if (typeof member === "string") this.#noteStray(member, place, "");
      else if (Array.isArray(member)) this.#walkArray(member, place, owner);
      else if (isObject(member) && holdsRecords) this.children.push([member, place]);
      else if (isObject(member)) this.#walk(member, place, owner);
    }
  }

  #visit(key: string, value: unknown, place: Place, owner: unknown, isPair: boolean): void {
    const meaning = this.#meaningOf(place.scope, key);
    const { slot, scope } = meaning;
    if (slot !== memory.NO_SLOT && slot <= memory.PATH_SLOT && !isPair) {
      this.#hasRepeat ||= this.#seen.has(meaning);
      this.#seen.add(meaning);
    }
    this.namesResponse ||=
      slot === memory.LINK_SLOT || (scope === RESPONSE_SCOPE && typeof value === "object" && value !== null);
    const isNamed = meaning.rank === memory.NAMED_RANK && slot === memory.MESSAGE_SLOT;
    if (slot === memory.LINK_SLOT || (isNamed && Array.isArray(value)))
      this.#offerLinks(meaning.rank, value, owner, isPair || key.length === 4);
    else if (slot === memory.PLAIN_SLOT || slot === memory.TLS_SLOT)
      this.#offers.push([meaning, isObject(value) ? key : "", owner]);
    else if (
      typeof value === "string" ||
      (typeof value === "number" &&
        (slot === memory.STATUS_SLOT || slot === memory.TIME_SLOT || slot === memory.PORT_SLOT))
    ) {
      if (slot !== memory.NO_SLOT) this.#offers.push([meaning, `${value}`, owner]);
      if (slot === memory.NO_SLOT || slot === memory.MESSAGE_SLOT) this.#noteStray(`${value}`, place, key);
      this.isMessageNamed ||= isNamed;
    }
    if (typeof value !== "object" || value === null) return;
    const isClients = place.isClients || isRequestScope(scope) || /cookie|query/i.test(key);
    const inner = { scope, path: `${place.path}${key}.`, isClients: isClients && scope !== RESPONSE_SCOPE };
    if (!Array.isArray(value)) this.#walk(value as JsonObject, inner, scope === memory.NESTED_SCOPE ? value : owner);
    else
      this.#walkArray(
        slot === memory.LINK_SLOT
          ? value.filter(
              (member) => typeof member === "object" && !(isObject(member) && "value" in member && !asPair(member)),
            )
          : value,
        inner,
        owner,
      );
  }

  /** `isFurther` is for another field line: a further pair, or `link` in another case. */
  #offerLinks(rank: number, value: unknown, owner: unknown, isFurther: boolean): void {
    const links = (Array.isArray(value) ? value : [value])
      .map((member) => (isObject(member) && /^link$/i.test(asPair(member)?.[0] ?? "link") ? member.value : member))
      .filter((member): member is string => typeof member === "string" && !isBlank(member));
    const earned = links.length > 0 ? rank : rank > UPSTREAM_RANK ? memory.EMPTY_LINK_RANK : 0;
    if (earned > this.#linkRank) [this.links, this.#linkRank, this.#linkOwner] = [links, earned, owner];
    else if (earned === this.#linkRank && isFurther) for (const link of links) this.links.push(link);
  }

  #noteStray(text: string, place: Place, key: string): void {
    if (!/<|rel=|\\u003c|HTTP\/|^\{"/i.test(text)) return;
    const isClients = place.isClients || CLIENT_NAME.test(plainName(key));
    this.strays.push({ text, scope: place.scope, path: key ? place.path + key : place.path.slice(0, -1), isClients });
  }
}
