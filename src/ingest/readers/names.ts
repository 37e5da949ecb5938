// What a key, a column or a variable means, by the table of producers.

import { replaceAll } from "../../engine/text.ts";
import { allOf } from "../producers/index.ts";
import type { Names, SlotName } from "../producers/producer.ts";
import type { Needs, Side } from "../record/needs.ts";
import {
  HOST_SLOT,
  MAX_RANK,
  MESSAGE_SLOT,
  METHOD_SLOT,
  PATH_SLOT,
  PORT_SLOT,
  QUERY_SLOT,
  SCHEME_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  TIME_SLOT,
  URL_SLOT,
} from "../record/slot-numbers.ts";
import { type Meaning, NO_MEANING } from "../record/slots.ts";

const SLOT_NUMBERS: Readonly<Record<SlotName, number>> = {
  url: URL_SLOT,
  target: TARGET_SLOT,
  path: PATH_SLOT,
  query: QUERY_SLOT,
  scheme: SCHEME_SLOT,
  host: HOST_SLOT,
  port: PORT_SLOT,
  status: STATUS_SLOT,
  time: TIME_SLOT,
  message: MESSAGE_SLOT,
  method: METHOD_SLOT,
};

const SIDES: readonly Side[] = ["request", "response"];

/** A name without case or punctuation. */
export const plainName = (name: string): string => replaceAll(name.toLowerCase(), /[^a-z\d]/g, () => "");

/** Ranks fall in the order of the names. The index is made at its first use, which most runs never come to. */
function nameIndex(lists: () => Names[], fold = (name: string): string => name): (name: string) => Meaning {
  let meanings: Map<string, Meaning> | undefined;
  const entries = ([name, slot]: [string, number]): [string, Meaning][] =>
    lists()
      .flatMap((list) => list[name as SlotName]?.split(" ") ?? [])
      .map((each, index) => [fold(each), { slot, rank: MAX_RANK - 1 - index }]);
  return (name) => {
    meanings ??= new Map(Object.entries(SLOT_NUMBERS).flatMap(entries));
    return meanings.get(name) ?? NO_MEANING;
  };
}

const BARE_PATH_KEYS = allOf("barePathKey").map(plainName);
const meaningOfPlainKey = nameIndex(() => [...allOf("keys"), ...allOf("weakKeys")], plainName);

/** For a plain name. A flat record may say whose part it names, as in `req.host` and `res_status`. */
export function meaningOfKey(name: string): Meaning {
  const [, part = name] = /^(?:req(?:uest)?(?=ur[il]$|path$|query|host$|scheme$)|resp?(?=status))(.*)/.exec(name) ?? [];
  const known = meaningOfPlainKey(name);
  const meaning = known === NO_MEANING ? meaningOfPlainKey(part) : known;
  return BARE_PATH_KEYS.includes(name) ? { ...meaning, mayLackSlash: true } : meaning;
}

export const meaningOfRequestKey = nameIndex(() => allOf("requestKeys"), plainName);
export const meaningOfUrlKey = nameIndex(() => allOf("urlKeys"), plainName);
export const meaningOfVariable = nameIndex(() => allOf("variables"));
export const meaningOfColumn = nameIndex(() => allOf("columns"));

/** The number of the header that a plain name stands for on one side, or 0 if that is not asked for. */
export function headerNumber({ headers }: Needs, side: Side, name: string): number {
  if (headers.length === 0) return 0;
  const wanted = side + (HEADER_ALIASES.get(name) ?? name);
  return headers.findIndex((header) => plainName(header) === wanted) + 1;
}

const HEADER_ALIASES = new Map([
  ["agent", "useragent"],
  ["ua", "useragent"],
  ["useragentoriginal", "useragent"],
  ["referrer", "referer"],
  ["xff", "xforwardedfor"],
  ["mimetype", "contenttype"],
]);

/** The plain names of headers that only requests have. */
const OF_REQUEST =
  /^(?:useragent|referer|origin|host|cookie|authorization|range|accept(?!ranges)|xforwarded|forwarded|if|sec)/;

/** The side of a header whose plain name stands by itself. */
export const usualSide = (name: string): Side =>
  OF_REQUEST.test(HEADER_ALIASES.get(name) ?? name) ? "request" : "response";

/** The same for a key outside any object of headers, such as `http_user_agent` or `user_agent`. */
export function headerOfKey(needs: Needs, name: string): number {
  if (needs.headers.length === 0) return 0;
  for (const side of SIDES) {
    for (const prefix of allOf("headerPrefixes").flatMap(
      (prefixes) => prefixes[side]?.split(" ").map(plainName) ?? [],
    )) {
      const number = name.startsWith(prefix) ? headerNumber(needs, side, name.slice(prefix.length)) : 0;
      if (number > 0) return number;
    }
  }
  return headerNumber(needs, usualSide(name), name);
}

/** The same for a variable of a format string, or a column of a W3C log. */
export function headerOfVariable(needs: Needs, variable: string): number {
  for (const patterns of needs.headers.length > 0 ? allOf("headerVariables") : []) {
    for (const side of SIDES) {
      const name = patterns[side]?.exec(variable)?.[1];
      if (name) return headerNumber(needs, side, plainName(name));
    }
  }
  return 0;
}

/** A meaning without the slot that the job has no use for, and with the number of its header. */
export function asNeeded(needs: Needs, meaning: Meaning, header: number): Meaning {
  const isIdle = meaning.slot === TIME_SLOT ? !needs.time : meaning.slot === METHOD_SLOT && !needs.method;
  const kept = isIdle ? NO_MEANING : meaning;
  return header > 0 ? { ...kept, header } : kept;
}

/** What a CSV column or the label of a text line's part means. */
export function meaningOfLabel(needs: Needs, label: string): Meaning {
  const name = plainName(label);
  return asNeeded(needs, meaningOfKey(name), headerOfKey(needs, name));
}
