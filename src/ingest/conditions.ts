// What --where and --rel ask of a link.

import { textOf } from "../link/link.ts";
import { FIELDS, type Field, fieldNamed, paramField, type Row } from "./fields.ts";
import { plainName, usualSide } from "./readers/names.ts";

export interface Condition {
  /** As the user gave it, with its flag. */
  readonly name: string;
  readonly field: Field;
  /** How it was understood, where a slip of the user's would be taken for a parameter. */
  readonly reading?: string | undefined;
  /** Set if it names a field that it does not test, and so is likely a mistake. */
  readonly warning?: string | undefined;
  /** For a parameter that was named without `params.`: a field that the user may have meant. */
  readonly nearField?: string | undefined;
  /** Tests one of the field's values. */
  test(text: string): boolean;
  /** Whether no value may pass the test, rather than some. */
  readonly isNegated: boolean;
  readonly passesIfAbsent: boolean;
}

const CONDITION = /^([^\s=<>~!]+)(?:\s*(!=|<=|>=|[<>~])\s*(.*)|(=)(.*)|\s+(=)\s*(.*))?$/s;
/** Any other name without a dot is a parameter. */
export const PLAIN_FIELDS = ["rel", "href", "target", "anchor", "context", "url", "status"];
const CASELESS = /^(?:rel|rev|type|hreflang|href\.host|url\.host|request\.method|response\.content-type)$/;
/** Their values hold no comma, so a comma makes a list. */
const LISTED = /^(?:status|rel|href\.host|url\.host|request\.method|link\.source)$/;
/** Their values are lists with spaces (RFC 6690, section 4.1). */
const SPACED = /^(?:rt|if|rev)$/;
const NUMBER = /^-?\d+(?:\.\d+)?$/;

const COMPARISONS: Record<string, (value: number, limit: number) => boolean> = {
  "<": (value, limit) => value < limit,
  "<=": (value, limit) => value <= limit,
  ">": (value, limit) => value > limit,
  ">=": (value, limit) => value >= limit,
};

type Test = (text: string) => boolean;

function fieldOf(name: string): Field {
  if (PLAIN_FIELDS.includes(name) || /^(?:href|url|params|request|response)\.|^link\.source$/.test(name))
    return fieldNamed(name);
  if (!/^[\w#$%&'*+.^`|-]+$/.test(name)) throw new TypeError(`${JSON.stringify(name)} is no field or parameter.`);
  return paramField(name);
}

/** A "*" at either end is a wildcard. */
function patternTest(pattern: string, isCaseless: boolean): Test {
  const fold = (text: string): string => (isCaseless ? text.toLowerCase() : text);
  const [anyStart, anyEnd] = [pattern.startsWith("*"), pattern.endsWith("*")];
  const core = fold(pattern.slice(anyStart ? 1 : 0, anyEnd ? -1 : undefined));
  const method = anyStart ? (anyEnd ? "includes" : "endsWith") : "startsWith";
  return anyStart || anyEnd ? (text) => fold(text)[method](core) : (text) => fold(text) === core;
}

function statusTest(pattern: string): Test {
  if (/^\d[\dx]{2}$/i.test(pattern)) {
    const digits = new RegExp(`^${pattern.replace(/x/gi, ".")}$`);
    return (text) => digits.test(text);
  }
  if (pattern === "" || !/^\*?\d*\*?$/.test(pattern)) throw new TypeError("Give a status such as 200, 2xx or 200,304.");
  return patternTest(pattern, false);
}

function testOf({ name, param, type, needs }: Field, operator: string, value: string): Test {
  const isCaseless = CASELESS.test(param ?? name);
  if (operator === "~") {
    try {
      const pattern = new RegExp(value, isCaseless ? "i" : "");
      return (text) => pattern.test(text);
    } catch (error) {
      throw new TypeError(`${(error as Error).message}.`);
    }
  }
  const compare = COMPARISONS[operator];
  if (compare) {
    if (!NUMBER.test(value) || (type !== "integer" && needs !== "header" && !param)) {
      throw new TypeError(
        `${operator} compares the status, a size, a header or a parameter with a number, as in status>=400.`,
      );
    }
    return (text) => NUMBER.test(text) && compare(Number(text), Number(value));
  }
  // A comma may be part of a relation type that is a URI.
  const isList = LISTED.test(name) && !(name === "rel" && value.includes(":"));
  const tests = (isList ? value.split(/ *, */) : [value]).map((each) =>
    name === "status" ? statusTest(each) : patternTest(each, isCaseless),
  );
  return (text) => tests.some((test) => test(text));
}

/** The parts of a value that count by themselves too. */
function withParts({ name, param = "" }: Field, test: Test): Test {
  if (SPACED.test(param)) return (list) => test(list) || list.split(" ").some(test);
  // A media type is the same whatever its charset.
  return name === "response.content-type" ? (type) => test(type) || test(type.split(";", 1)[0].trimEnd()) : test;
}

const USUAL_HEADERS =
  /^(?:user-agent|referer|origin|cookie|authorization|accept(?:-.+)?|content-.+|cache-control|server|location|etag|vary|x-.+)$/;

/** The field whose last word is this name, or the header of this name. */
function nearField(param: string): string | undefined {
  const name = param
    .replaceAll("_", "-")
    .replace(/^(?:ua|agent|useragent)$/, "user-agent")
    .replace("referrer", "referer");
  if (USUAL_HEADERS.test(name)) return `${usualSide(plainName(name))}.${name}`;
  return FIELDS.findLast((field) => field.name.endsWith(`.${name}`))?.name;
}

/** Throws a `TypeError` that says how to write it. */
export function parseCondition(text: string): Condition {
  const [name, operator = "=", value = "*"] =
    CONDITION.exec(text)
      ?.slice(1)
      .filter((part) => part !== undefined) ?? [];
  if (!name) throw new TypeError("Give name=value, such as as=font or type=text/*, or use !=, <, <=, >, >= or ~.");
  const field = fieldOf(name.toLowerCase());
  if (operator === "=" && /^[=~]/.test(value) && !field.param)
    throw new TypeError(`Write ${name}${value[0]}…, with one operator.`);
  const shadowed: Field | undefined = field.param ? FIELDS.find((each) => each.name === name.toLowerCase()) : undefined;
  const isTime = shadowed?.needs === "time";
  if (isTime && operator in COMPARISONS) throw new TypeError("To filter by time, use --since and --until.");
  const test = testOf(field, operator, value);
  const wanted = operator === "=" && value !== "*" ? ` with the value ${JSON.stringify(value)}` : "";
  const isNegated = operator === "!=";
  return {
    name: `--where ${text}`,
    field,
    reading: field.param && `a link's parameter ${JSON.stringify(field.param)}${wanted}`,
    warning:
      shadowed &&
      `--where ${text} tests a link's parameter, and not the field ${shadowed.name}; ${isTime ? "to filter by time, use --since and --until" : `if you mean that, write ${field.name}`}`,
    nearField: field.param === name.toLowerCase() ? nearField(field.param) : undefined,
    test: withParts(field, test),
    isNegated,
    // A parameter that is absent is known to differ. A status or host that the log does not give may be anything.
    passesIfAbsent: isNegated && (field.param !== undefined || field.name === "anchor" || value === "*"),
  };
}

/** `rels` are in lowercase. */
export function relCondition(rels: readonly string[]): Condition {
  const test: Test = (rel) => rels.includes(rel.toLowerCase());
  const field = FIELDS.find(({ name }) => name === "rel") as Field;
  return { name: `--rel ${rels.join(",")}`, field, test, isNegated: false, passesIfAbsent: false };
}

export function valuesOf({ name, param, value }: Field, row: Row): string[] {
  if (name === "href") return [row.href, row.target];
  if (param) return row.params.filter(([each]) => each === param || each === `${param}*`).map(textOf);
  const text = value(row);
  return text === null || text === undefined ? [] : [`${text}`];
}

/** assembly/scanner/conditions.ts gives the same answers. */
export function passes({ test, isNegated, passesIfAbsent }: Condition, values: readonly string[]): boolean {
  return values.length === 0 ? passesIfAbsent : values.some(test) !== isNegated;
}
