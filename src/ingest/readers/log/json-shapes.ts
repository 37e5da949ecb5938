// The ways in which producers write a string, a header or a list of headers in JSON.

import { decodeText } from "../../../engine/text.ts";
import { allOf } from "../../producers/index.ts";

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const isString = (value: unknown): value is string => typeof value === "string";

const RAW_MESSAGE_KEYS = allOf("rawMessage").map(({ key }) => key);
const HEADER_LISTS = allOf("headerList");

/** JSON that is made from Protocol Buffers names the type of each value. */
function untyped(value: unknown): unknown {
  if (!isObject(value)) return value;
  const list = value.arrayValue ?? value.kvlistValue;
  if (isObject(list)) {
    const members: unknown[] = Array.isArray(list.values) ? list.values : [];
    if (value.arrayValue) return members.map(untyped);
    return Object.fromEntries(members.map(asPair).filter((pair) => pair !== undefined));
  }
  return value.stringValue ?? value.intValue ?? value.doubleValue ?? value;
}

/** The header that an array's member stands for: `{ name, value }`, `{ key, value }` or `[name, value]`. */
export function asPair(member: unknown): [name: string, value: unknown] | undefined {
  if (Array.isArray(member))
    return member.length === 2 && isString(member[0]) && !isObject(member[1]) ? [member[0], member[1]] : undefined;
  if (!isObject(member)) return undefined;
  const name = member.name ?? member.key ?? member.Name ?? member.Key ?? member.field;
  const value = member.value ?? member.Value ?? member.values;
  return isString(name) && value !== undefined ? [name, untyped(value)] : undefined;
}

/** The text that an array or an object stands for, or else the value itself. `isScalar` says that the key takes one value. */
export function plainValue(key: string, value: unknown, isScalar: boolean): unknown {
  if (key === "body" && isObject(value) && isObject(value.kvlistValue)) return JSON.stringify(untyped(value));
  if (!Array.isArray(value)) return value;
  // A message that has a control character may be written as its bytes.
  if (RAW_MESSAGE_KEYS.includes(key) && value.every(Number.isInteger))
    return decodeText(new Uint8Array(value)).trimEnd();
  if (HEADER_LISTS.includes(key) && value.every(isString))
    return value.map((text, index) => (index % 2 ? `${text}\n` : `${text}: `)).join("");
  // A search may put each value of a hit in an array.
  return isScalar && value.length === 1 && typeof value[0] !== "object" ? value[0] : value;
}

/** The rows of a query's result as records, where the result names its columns apart. */
export function withColumnNames(rows: unknown, columns: unknown): unknown {
  if (!Array.isArray(columns) || !Array.isArray(rows) || rows === columns) return rows;
  const names = columns.map((column) => (isObject(column) ? (column.name ?? column.text) : column));
  return rows.map((row) =>
    Array.isArray(row) && row.length === names.length
      ? Object.fromEntries(row.map((cell, place) => [isString(names[place]) ? names[place] : place, cell]))
      : row,
  );
}

/** The strings of a JSON array that has nothing else. */
export function parseStrings(json: string): string[] | undefined {
  try {
    const strings: unknown[] = JSON.parse(json);
    return strings.every(isString) ? strings : undefined;
  } catch {
    return undefined;
  }
}
