import {
  ESCAPED,
  HAS_REL,
  LINE_WORDS,
  LINK_WORDS,
  MIXED,
  PARAM_WORDS,
  RESOLVED,
  TAPE,
  TAPE_WORDS,
  VALUELESS,
  VERBATIM,
  WINDOW_SIZE,
} from "../../src/engine/tape";
import { tokenizeValue } from "../tokenizer/index";
import { read, word, write } from "./support";

function linkFlags(value: string): i32 {
  expect(tokenizeValue(write(value))).toBe(LINK_WORDS, value);
  return word(0);
}

function paramFlags(param: string): i32 {
  expect(tokenizeValue(write(`<>; ${param}`))).toBe(LINK_WORDS + PARAM_WORDS, param);
  return word(LINK_WORDS);
}

describe("a well-formed value", () => {
  it("becomes six words for a link-value and five for a parameter", () => {
    const expected = [HAS_REL | VERBATIM, 1, 3, 10, 12, 1, VERBATIM, 14, 16, 18, 22];
    expect(tokenizeValue(write('</a>; rel=up; as="font"'))).toBe(expected.length);
    for (let index = 0; index < expected.length; index++) expect(word(index)).toBe(expected[index]);
  });

  it("may be empty, or have empty elements", () => {
    expect(read("")).toBe("");
    expect(read(" ,\t, </a>,, </b> ,")).toBe("</a></b>");
  });

  it("may start with the field's name", () => {
    expect(read(" LINK: </a>; rel=up")).toBe("</a>(up)");
  });

  it("has whitespace around every delimiter", () => {
    expect(read('< /a\t> ; rel = up\t;\tb = "c" ; d , </e>')).toBe("</a>(up)[b=c][d]</e>");
  });

  it("keeps delimiters in targets and quoted strings", () => {
    expect(read('</a,;"b>; t="<c>, ;"; rel=up')).toBe('</a,;"b>(up)[t=<c>, ;]');
  });

  it("leaves escapes for the host", () => {
    expect(read('<>; a="b\\"c"; d="\\\\"')).toBe('<>[a=b\\"c][d=\\\\]');
  });

  it("has unquoted values that are empty or as wide as a ptoken", () => {
    expect(read("<>; a=; type=font/woff2; b=<c>=d'")).toBe("<>[a=][type=font/woff2][b=<c>=d']");
  });

  it("holds non-ASCII text in targets and quoted strings", () => {
    expect(read('</é☃>; title="😀\\é"')).toBe("</é☃>[title=😀\\é]");
  });

  it("has only its first rel in the link's entry", () => {
    expect(read("<>; relx=a; re=b; REL=c; rel=d")).toBe("<>(c)[relx=a][re=b][rel=d]");
  });

  it("takes exactly the token characters in a name", () => {
    for (let code = 0x21; code < 0x7f; code++) {
      const char = String.fromCharCode(code);
      const isToken = !'"(),/:;<=>?@[\\]{}'.includes(char);
      expect(read(`<>; ${char}`)).toBe(isToken ? `<>[${char}]` : "irregular");
    }
  });
});

describe("flags", () => {
  it("mark a target that no base changes", () => {
    expect(linkFlags("<https://e.com/a.b>")).toBe(RESOLVED | VERBATIM);
    expect(linkFlags("<http://e.com>")).toBe(RESOLVED | VERBATIM);
    expect(linkFlags("<https://e.com/../a>")).toBe(VERBATIM);
    expect(linkFlags("<https:a>")).toBe(VERBATIM);
  });

  it("mark text that JSON can hold as it is", () => {
    expect(linkFlags('</a"b>')).toBe(0);
    expect(linkFlags("</a\\b>")).toBe(0);
    expect(linkFlags("</é>")).toBe(0);
    expect(paramFlags('a="b c"')).toBe(VERBATIM);
    expect(paramFlags('a="b\tc"')).toBe(0);
  });

  it("mark what the builder must lowercase, split or unescape", () => {
    expect(linkFlags('<>; rel="@[z"') & MIXED).toBe(0);
    expect(linkFlags("<>; rel=A") & MIXED).toBe(MIXED);
    expect(linkFlags("<>; rel=Z") & MIXED).toBe(MIXED);
    expect(linkFlags('<>; rel="a b"') & MIXED).toBe(MIXED);
    expect(linkFlags('<>; rel="\\a"') & ESCAPED).toBe(ESCAPED);
    expect(paramFlags("aB")).toBe(MIXED | VALUELESS | VERBATIM);
    expect(paramFlags('a="\\b"')).toBe(ESCAPED);
  });
});

describe("an irregular value", () => {
  it("is any that needs a repair", () => {
    const values = [
      "/a; rel=x",
      "</a; rel=x",
      "</a<b>",
      "</a> rel=x",
      "</a>;",
      "</a>;; rel=x",
      "</a>; </b>",
      "</a> </b>",
      "</a>; rel='x'",
      '</a>; rel="x',
      '</a>; rel="x\\"',
      '</a>; rel="x\\',
      '</a>; rel="x"y"',
      "</a>; rel=x y",
      "</a>; rel=é",
      '</a>; t="\x01"',
      '</a>; t="\x7f"',
      "</a\n>",
      "</a>,\n</b>",
      "</a>\r",
      "</a>\r\n",
    ];
    for (let index = 0; index < values.length; index++) expect(read(values[index])).toBe("irregular", values[index]);
  });
});

describe("the window", () => {
  it("is read alike wherever a delimiter falls in a block", () => {
    for (let length = 1; length < 50; length++) {
      const run = "x".repeat(length);
      expect(read(`<${run}>;rel=${run};a="${run}\\"";b=${run}`)).toBe(`<${run}>(${run})[a=${run}\\"][b=${run}]`);
      expect(linkFlags(`<http://${run}/./>`) & RESOLVED).toBe(0);
      expect(linkFlags(`<>;rel=${run}X`) & MIXED).toBe(MIXED);
      expect(linkFlags(`<>;rel=${run} `) & MIXED).toBe(0);
    }
  });

  it("holds stale bytes that complete nothing", () => {
    expect(read('</abc>; rel="next"')).toBe("</abc>(next)");
    expect(read('</abc>; rel="ne')).toBe("irregular");
    expect(read("</abc>; re")).toBe("</abc>[re]");
    expect(read("</a")).toBe("irregular");
  });

  it("may be full", () => {
    expect(tokenizeValue(write(`<${"x".repeat(WINDOW_SIZE - 2)}>`))).toBe(LINK_WORDS);
    expect(tokenizeValue(write(`<${"x".repeat(WINDOW_SIZE - 1)}`))).toBe(-1);
  });
});

describe("a full tape", () => {
  it("makes the value irregular, and nothing is written past it", () => {
    const fence = <usize>(TAPE + TAPE_WORDS * 4);
    store<i64>(fence, -1);
    const fitting = (TAPE_WORDS - LINE_WORDS) / LINK_WORDS;
    expect(tokenizeValue(write("<>,".repeat(fitting)))).toBe(fitting * LINK_WORDS);
    expect(tokenizeValue(write("<>,".repeat(fitting + 1)))).toBe(-1);
    expect(tokenizeValue(write(`<>${";a".repeat(TAPE_WORDS / PARAM_WORDS)}`))).toBe(-1);
    expect(load<i64>(fence)).toBe(-1);
  });
});
