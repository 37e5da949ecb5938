// Files that hold no responses: pages, scripts, images and other binary data. Naming them keeps their bytes from
// being taken for a log. A folder or an archive skips them.

import { latin1 } from "../bytes.ts";
import type { Format } from "../reader.ts";
import { NO_READER } from "./unread.ts";

interface Kind {
  readonly name: string;
  /** Takes the file's head, as Latin-1. */
  test(text: string): boolean;
  readonly bid: number;
  readonly isBinary?: boolean;
  readonly advice?: string;
}

/** Only a web archive's signature, and a format that can be converted, bid more. */
const SURE = 97;
/** Above a file of values, but below a log and below response heads, which a document may hold. */
const UNLESS_LOG = 30;

/** Tests what follows the comments at the start. One pattern for both would backtrack without bound. */
const after = (comment: RegExp, pattern: RegExp) => (text: string) => {
  let start = 0;
  for (comment.lastIndex = 0; comment.test(text); ) start = comment.lastIndex;
  return pattern.test(text.slice(start));
};

const MARKUP_COMMENT = /\s+|<!--.*?-->|<\?xml.*?\?>/sy;
/** nock's recorder prints a line before each request. */
const CODE_COMMENT = /\s+|\/\*.*?\*\/|(?:\/\/|#!|<{6}-- cut here).*?\n/sy;

const HTML_TAGS =
  "html|head|body|title|meta|link|base|script|style|div|span|h[1-6]|table|ul|form|nav|main|section|header";
/** A tag that `;` or `,` follows is the target of a link. */
const HTML_START = new RegExp(
  String.raw`^<(?:!doctype\s+html|(?:${HTML_TAGS})(?:\s[^>]*)?>(?!\s*[;,])|(?:a|p|img)\s+[\w-]+=|p>[^;,]{1,500}</p>)`,
  "i",
);
const SCRIPT_START = new RegExp(
  `^(?:${[
    `["']use strict["']`,
    String.raw`(?:var|let|const)\s+(?:[\w$]+\s*[=,;]|[{[])`,
    String.raw`import\s*(?:["'{*]|[\w$]+(?:\s*,\s*[{*]|\s+from\s*["']))`,
    String.raw`export\s+(?:default|const|function|class|async|[{*])`,
    String.raw`[!;(]*(?:async\s+)?function\b\s*[\w$]*\s*\(`,
    String.raw`\(+(?:async\s*)?\([\w$, ]*\)\s*=>`,
    String.raw`\(?(?:module\.exports|exports|window|self|globalThis)(?:\.[\w$]+)*\s*=`,
    String.raw`class\s+[\w$]+(?:\s+extends\s+[\w$.]+)?\s*\{`,
    String.raw`Object\.defineProperty\(exports`,
    String.raw`(?:nock|require|define)\(\s*["'\x60[]`,
  ].join("|")})`,
);

const isJavaScript = after(CODE_COMMENT, SCRIPT_START);

/** A Link value or a request line, which may be a log's whatever stands around it. */
const TEXT_OF_LOG = /> ?; ?rel ?=| HTTP\/\d/i;
const withoutLog = (test: Kind["test"]) => (text: string) => test(text) && !TEXT_OF_LOG.test(text);

/** Compressed and random bytes have a tenth of these. NUL is left out, since a crash leaves runs of it in a log. */
const CONTROLS = /[\x01-\x08\x0e-\x1a\x1c-\x1f]/g;
/** A log may have binary data after its first line. */
const isBinary = (text: string): boolean =>
  !/^[\t\n\r\x1b -~]{16}/.test(text) && text.length - text.replace(CONTROLS, "").length > 2 + text.length / 32;

/** The zeros at the start of a file may have been dropped. */
const SIGNATURES: readonly [name: string, start: RegExp][] = [
  ["a PNG image", /^\x89PNG/],
  ["a JPEG image", /^\xff\xd8\xff/],
  ["a GIF image", /^GIF8[79]a/],
  ["a WebP image", /^RIFF.{4}WEBP/s],
  ["an image", /^(?:II\*\0|MM\0\*|BM.{4}\0{4}|\0{0,2}\x01\0[\x01-\x20]\0|\0{0,3}.ftyp(?:avi[fs]|hei[cx]|mif1))/s],
  ["a sound or video file", /^(?:\0{0,3}.ftyp|RIFF.{4}(?:WAVE|AVI )|OggS\0|fLaC\0|ID3[\x02-\x04]|\x1aE\xdf\xa3)/s],
  ["a font", /^(?:wOF[F2](?:\0\x01|OTTO|true)|OTTO\0|ttcf\0|\0?\x01\0\0\0[\x05-\x20])/],
  ["a PDF document", /^%PDF-\d/],
  ["an Office document", /^\xd0\xcf\x11\xe0/],
  ["a program", /^(?:\x7fELF|MZ.\0|[\xce\xcf]\xfa\xed\xfe|\xca\xfe\xba\xbe|\0?asm\x01\0\0\0)/s],
  ["an SQLite database", /^SQLite format 3\0/],
];

export const HTML_PAGE: Kind = {
  name: "an HTML page",
  test: after(MARKUP_COMMENT, HTML_START),
  bid: SURE,
  advice:
    "Link fields are in the head of a response, so save that too, as with `curl -i URL`; `audit` and `extract --html` read its <link> elements",
};

/** Of two that match, the first holds. */
const KINDS: readonly Kind[] = [
  ...SIGNATURES.map(([name, start]) => ({ name, test: (text: string) => start.test(text), bid: SURE, isBinary: true })),
  HTML_PAGE,
  { name: "an SVG image", test: after(MARKUP_COMMENT, /^<(?:!doctype\s+svg|svg\s|svg>(?!\s*[;,]))/i), bid: SURE },
  {
    name: "a script that nock recorded",
    test: (text) => isJavaScript(text) && /\bnock\(/.test(text),
    bid: SURE,
    advice: "record JSON instead, with `output_objects: true`",
  },
  { name: "a JavaScript file", test: isJavaScript, bid: SURE },
  { name: "a script", test: withoutLog((text) => /^(?:#! ?\/|<\?php\s)/.test(text)), bid: UNLESS_LOG },
  {
    name: "an XML document",
    test: withoutLog((text) => /^\s*<(?:\?xml\s|[\w:-]+\s+xmlns[:=])/.test(text)),
    bid: UNLESS_LOG,
  },
  {
    name: "binary data",
    test: withoutLog(isBinary),
    bid: SURE,
    isBinary: true,
    advice: "if it is a log, name its format with --format",
  },
];

function kindOf(head: Uint8Array): Kind | undefined {
  const text = latin1(head);
  return KINDS.find(({ test }) => test(text));
}

export const notLog: Format = {
  name: "not a log",
  bid: (head) => kindOf(head)?.bid ?? 0,
  open(sink, _, head) {
    const kind = head && kindOf(head);
    if (kind)
      sink.damage(
        0,
        `this is ${kind.name}, not ${kind.isBinary ? "text" : "a log"}${kind.advice ? `; ${kind.advice}` : ""}`,
      );
    return NO_READER;
  },
};
