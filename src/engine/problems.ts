const CAUSES = {
  "line-break": "line break",
  "empty-parameter": 'no parameter after ";"',
  "missing-semicolon": 'no ";" before the parameter',
  "missing-comma": 'no "," before the link',
  "missing-brackets": 'no "<" and ">" around the target',
  "stray-bracket": "bracket inside the target",
  "single-quotes": "single quotes around the value",
  "stray-quote": "unescaped quote inside a value",
  "unclosed-quote": "unclosed quote",
  "unquoted-value": "no quotes around the value",
  "bad-encoding": "cannot decode the starred parameter",
  "missing-rel": "no relation type for the link",
  "too-many": "over 64 relation types or 1024 parameters in the link",
  "too-long": "skipped a line over the length limit",
  unreadable: "unreadable text",
};

export type ProblemCode = keyof typeof CAUSES;

/** A place where a value is not well-formed. `offset` counts UTF-16 units of the decoded value. */
export interface Problem {
  readonly code: ProblemCode;
  readonly offset: number;
  readonly message: string;
}

export function problem(code: ProblemCode, offset: number): Problem {
  return { code, offset, message: `${CAUSES[code]} at offset ${offset}` };
}

/** Sorts them in place. */
export function inOrder(problems: Problem[]): Problem[] {
  return problems.length > 1 ? problems.sort((a, b) => a.offset - b.offset) : problems;
}
