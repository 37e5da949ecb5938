import type { Problem, ProblemCode } from "../../engine/problems.ts";

export type WarningCode =
  | "unknown-rel"
  | "bad-uri"
  | "bad-type"
  | "bad-hreflang"
  | "bad-media"
  | "bad-sz"
  | "bad-ct"
  | "non-ascii-value"
  | "repeated-parameter"
  | "deprecated-rev"
  | "missing-as"
  | "bad-as"
  | "missing-crossorigin"
  | "bad-crossorigin"
  | "bad-fetchpriority"
  | "preconnect-path"
  | "joined-rel"
  | "duplicate-link"
  | "large-field";

/** An error is a problem that `parse` reports too. A warning is advice on what is well-formed. */
export interface Finding {
  readonly code: ProblemCode | WarningCode;
  /** In UTF-16 units of the decoded field line. */
  readonly offset: number;
  /** The cause, the place and a fix. */
  readonly message: string;
  readonly severity: "error" | "warning";
}

export type Warn = (code: WarningCode, offset: number, cause: string, fix: string) => void;

const FIXES: Record<ProblemCode, string> = {
  "line-break": "write the value on one line, or send several Link fields",
  "empty-parameter": 'remove the extra ";"',
  "missing-semicolon": 'put ";" before each parameter',
  "missing-comma": 'separate links with ","',
  "missing-brackets": "write it as <target>, without HTML escapes",
  "stray-bracket": 'percent-encode "<" as %3C and ">" as %3E',
  "single-quotes": "use double quotes",
  "stray-quote": "put a backslash before each inner quote",
  "unclosed-quote": "end the value with a double quote",
  "unquoted-value": "put the value in double quotes",
  "bad-encoding": "write UTF-8'' and then the percent-encoded UTF-8 of the text",
  "missing-rel": 'add a rel parameter, such as rel="related"',
  "too-many": "split it into several links",
  "too-long": "raise the limit to read it",
  unreadable: 'remove it, or write it as <target>; rel="type"',
};

export function toFinding({ code, offset, message }: Problem): Finding {
  return { code, offset, message: `${message}; ${FIXES[code]}`, severity: "error" };
}

/** Text from a header, made short and safe to print. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text).replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
