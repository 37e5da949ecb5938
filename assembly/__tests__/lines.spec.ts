import {
  IRREGULAR,
  LINE_END,
  LINE_INDEX,
  LINE_SIZE,
  LINE_START,
  LINE_WORDS,
  MAX_PARAMS,
  MAX_RELS,
  NON_ASCII,
  SPECIAL_NAMES,
  TAPE_WORDS,
  UNUSUAL,
} from "../../src/engine/tape";
import { tokenizeLines } from "../tokenizer/index";
import { show, word, write } from "./support";

/** The words of the last tape, after which the kernel says how far it came. */
let size = 0;
const consumedLines = (): i32 => word(size + LINE_INDEX);
const consumedBytes = (): i32 => word(size + LINE_START);

/** Each line on the tape, as `index:start-end:entries`. */
function readLines(text: string): string {
  size = tokenizeLines(write(text), false);
  const lines: string[] = [];
  for (let at = 0; at < size; at += LINE_WORDS + word(at + LINE_SIZE)) {
    const start = word(at + LINE_START);
    const first = at + LINE_WORDS;
    const entries = word(at) & IRREGULAR ? "irregular" : show(first, first + word(at + LINE_SIZE), start);
    lines.push(`${word(at + LINE_INDEX)}:${start}-${word(at + LINE_END)}:${entries}`);
  }
  return lines.join(" ");
}

function lineFlags(line: string): i32 {
  expect(tokenizeLines(write(line), false)).toBeGreaterThan(0);
  return word(0);
}

describe("many lines", () => {
  it("are taken in one call, with offsets from each line's start", () => {
    expect(readLines("</a>;rel=x\n</b>;c\r\n</d>")).toBe("0:0-10:</a>(x) 1:11-18:</b>[c] 2:19-23:</d>");
    expect(consumedLines()).toBe(3);
    expect(consumedBytes()).toBe(24);
  });

  it("are counted also where they hold no value", () => {
    expect(readLines("\n-\n# </a>\n-\r\n\r\n</b>\n")).toBe("5:15-19:</b>");
    expect(consumedLines()).toBe(6);
  });

  it("go on after an irregular one", () => {
    expect(readLines('</a>;t="\n</b>;t="c"\n</d\n>')).toBe(
      "0:0-8:irregular 1:9-19:</b>[t=c] 2:20-23:irregular 3:24-25:irregular",
    );
  });

  it("do not escape a line feed", () => {
    expect(readLines('<>;t="\\\n"')).toBe("0:0-7:irregular 1:8-9:irregular");
  });

  it("stop at a line's end before the tape is full", () => {
    size = tokenizeLines(write("<>\n".repeat(20000)), false);
    expect(size).toBeLessThanOrEqual(TAPE_WORDS);
    expect(consumedLines()).toBeGreaterThan(0);
    expect(consumedLines()).toBeLessThan(20000);
    expect(consumedBytes()).toBe(consumedLines() * 3);
  });

  it("go on after one that would overfill the tape", () => {
    expect(readLines(`${"<>,".repeat(30000)}\n</a>`)).toBe("0:0-90000:irregular 1:90001-90005:</a>");
  });
});

describe("a line's flags", () => {
  it("are none for usual links", () => {
    expect(lineFlags('</a>; rel="a B"; title="\\""; anchors')).toBe(0);
  });

  it("mark non-ASCII text", () => {
    expect(lineFlags("</é>; rel=a")).toBe(NON_ASCII);
    expect(lineFlags('</a>; rel=a; t="é"')).toBe(NON_ASCII);
  });

  it("mark links that only the builder can tell", () => {
    const lines = [
      "</a>",
      "</a>; rel",
      '</a>; rel=""',
      '</a>; rel=" "',
      '</a>; rel="a\tb"',
      '</a>; rel="\\a"',
      "</a>; rel=a; rel=b",
      `</a>; rel="a${" a".repeat(MAX_RELS)}"`,
      `</a>; rel=a${";b".repeat(MAX_PARAMS)}`,
    ];
    for (let index = 0; index < lines.length; index++) expect(lineFlags(lines[index])).toBe(UNUSUAL, lines[index]);
  });

  it("mark an anchor and a starred name", () => {
    expect(lineFlags("</a>; rel=a; Anchor=b")).toBe(SPECIAL_NAMES);
    expect(lineFlags("</a>; rel=a; title*=b")).toBe(SPECIAL_NAMES);
  });
});
