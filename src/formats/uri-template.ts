// URI Templates (RFC 6570), at level 4.

import { percentEncode } from "../link/ext-value.ts";
import { invalid } from "../link/link-init.ts";

type Scalar = string | number | bigint | boolean | null | undefined;

/** Values by variable name. `null`, `undefined` and an empty list or record leave a variable out. */
export type Variables = Readonly<Record<string, Scalar | readonly Scalar[] | Readonly<Record<string, Scalar>>>>;

const EXPRESSION = /\{([+#./;?&]?)([^{}]*)\}/g;
/** Wider than the RFC's `varspec`, since APIs have names such as `per-page` and `page[size]`. */
const VARSPEC = /^([\w%$][\w%$.[\]-]*)(?::([1-9]\d{0,3})|\*)?$/;
const NOT_IN_URI = /%(?![\da-f]{2})|[^!#-;=?-[\]_a-z~]+/gi;
const NOT_UNRESERVED = /[^\w.~-]+/g;
/** An escape in a name is part of the name (section 2.3), and is not encoded again. */
const NOT_IN_NAME = /%(?![\da-f]{2})|[^\w.~%-]+/gi;

interface VarSpec {
  explodes: boolean;
  name: string;
  prefix: number | undefined;
}

/** Throws for a malformed template, which would give a URL that nobody meant. */
function mapExpressions(template: string, replace: (operator: string, specs: VarSpec[]) => string): string {
  if (/[{}]/.test(template.replace(EXPRESSION, ""))) throw invalid("template, whose braces do not match", template);
  return template.replace(EXPRESSION, (expression, operator: string, list: string) => {
    const specs = list.split(",").map((written) => {
      const [, name, prefix] = VARSPEC.exec(written) ?? [];
      if (name === undefined) throw invalid(`expression ${expression} in the template`, template);
      return { explodes: written.endsWith("*"), name, prefix: prefix === undefined ? undefined : Number(prefix) };
    });
    return replace(operator, specs);
  });
}

type Value = string | string[] | Map<string, string>;

function toText(name: string, value: unknown): string {
  if (typeof value === "object" || typeof value === "function") {
    throw invalid(`value of the variable ${JSON.stringify(name)}`, value);
  }
  return String(value);
}

/** The value in strings, or `undefined` where RFC 6570 section 2.3 takes it for undefined. */
function toValue(name: string, value: unknown): Value | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== "object") return toText(name, value);
  if (value instanceof Date || value instanceof URL) return value.toJSON() ?? undefined;
  const defined = Object.entries(value).filter(([, member]) => member !== undefined && member !== null);
  const entries = defined.map(([key, member]) => [key, toText(name, member)] as const);
  if (entries.length === 0) return undefined;
  return Array.isArray(value) ? entries.map((entry) => entry[1]) : new Map(entries);
}

/** How an operator expands (appendix A). `ifEmpty` follows the name of an empty value, where values are named. */
interface Style {
  first: string;
  separator: string;
  ifEmpty?: string;
  unsafe: RegExp;
}

const STYLES: Readonly<Record<string, Style>> = {
  "": { first: "", separator: ",", unsafe: NOT_UNRESERVED },
  "+": { first: "", separator: ",", unsafe: NOT_IN_URI },
  "#": { first: "#", separator: ",", unsafe: NOT_IN_URI },
  ".": { first: ".", separator: ".", unsafe: NOT_UNRESERVED },
  "/": { first: "/", separator: "/", unsafe: NOT_UNRESERVED },
  ";": { first: ";", separator: ";", ifEmpty: "", unsafe: NOT_UNRESERVED },
  "?": { first: "?", separator: "&", ifEmpty: "=", unsafe: NOT_UNRESERVED },
  "&": { first: "&", separator: "&", ifEmpty: "=", unsafe: NOT_UNRESERVED },
};

/** The parts that the style's separator joins. */
function expandVariable({ name, prefix, explodes }: VarSpec, value: Value, { ifEmpty, unsafe }: Style): string[] {
  const encode = (text: string): string => percentEncode(text, unsafe);
  const pair = (key: string, text: string): string => (text === "" ? key + (ifEmpty ?? "=") : `${key}=${text}`);
  const label = percentEncode(name, NOT_IN_NAME);
  const named = (text: string): string => (ifEmpty === undefined ? text : pair(label, text));
  // A prefix counts characters, not UTF-16 units.
  if (typeof value === "string") return [named(encode([...value].slice(0, prefix).join("")))];
  if (!explodes) {
    const list = (Array.isArray(value) ? value : [...value].flat()).map(encode).join(",");
    return [ifEmpty === undefined ? list : `${label}=${list}`];
  }
  if (Array.isArray(value)) return value.map((member) => named(encode(member)));
  return Array.from(value, ([key, member]) => pair(encode(key), encode(member)));
}

/** Throws a `TypeError` for a malformed template. */
export function expandTemplate(template: string, variables: Variables): string {
  // Braces apart, the literal text is encoded first, so that a stray "%" cannot pair up with a value.
  const encoded = template.replace(/\{[^{}]*\}|([^{}]+)/g, (match, literal) =>
    literal ? percentEncode(literal, NOT_IN_URI) : match,
  );
  return mapExpressions(encoded, (operator, specs) => {
    const style = STYLES[operator];
    const parts = specs.flatMap((spec) => {
      const value = Object.hasOwn(variables, spec.name) ? toValue(spec.name, variables[spec.name]) : undefined;
      return value === undefined ? [] : expandVariable(spec, value, style);
    });
    return parts.length > 0 ? style.first + parts.join(style.separator) : "";
  });
}

/** In order, without repeats. */
export function variableNames(template: string): Set<string> {
  const names = new Set<string>();
  mapExpressions(template, (_, specs) => {
    for (const { name } of specs) names.add(name);
    return "";
  });
  return names;
}
