// Formats that hold responses but are not read. Naming them keeps their text from being taken for a log.

import { latin1 } from "../bytes.ts";
import type { Format, Reader } from "../reader.ts";

export interface UnreadFormat {
  readonly name: string;
  /** Matches the file's head, as Latin-1. */
  readonly pattern: RegExp;
  /** A shell command that writes FILE to standard output in a form that is read. A test runs it. */
  readonly convert: string;
  /** What to know about the command. */
  readonly note?: string;
}

/** The first dump of a trace: its title line, and then `rest` after the first offset. */
const trace = (rest: string): RegExp =>
  new RegExp(String.raw`(?:=> Send|<= Recv) [\w ]{1,20}, \d+ bytes \(0x[\da-f]+\)\r?\n0000: ${rest}`);

/** Of two that match, the first holds. */
export const UNREAD_FORMATS: readonly UnreadFormat[] = [
  {
    name: "a Chrome NetLog",
    pattern:
      /^\s*\{\s*"constants"\s*:\s*\{[\s\S]*?"(?:logEventTypes|logFormatVersion|activeFieldTrialGroups|addressFamily)"/,
    convert: String.raw`jq -r '.events | group_by(.source.id)[][].params | (select(.method and .url) | "\(.method) \(.url) HTTP/1.1\n"), (.headers | arrays | select(.[0] // "" | startswith("HTTP/")) | (.[] | if startswith("%ESCAPED:") then .[11:] | gsub("%25"; "%") else . end), "")' FILE`,
  },
  {
    name: "a mitmproxy flow file",
    pattern: /^\d{2,12}:\d{1,2}:[a-z_]{2,30}[;,]\d{1,12}:/,
    convert: "mitmdump -qnr FILE --set hardump=/dev/stdout",
    note: "mitmproxy 10.1 or later",
  },
  {
    name: "a YAML cassette",
    pattern: /^(?:---.*\n|#.*\n|version: .*\n|\r?\n){0,20}(?:http_)?interactions:\r?\n\s{0,20}- /,
    convert: "yq -r tojson FILE",
  },
  {
    name: "a HAR file inside a JSONP call",
    pattern: /^\s*(?:\/\*\*\/\s*)?[\w$.]{1,100}\s*\(\s*\{\s*"log"\s*:/,
    convert: `jq -Rrs 'sub("^[^(]*[(]"; "") | sub("[)][;[:space:]]*$"; "")' FILE`,
  },
  {
    name: "the output of curl --trace",
    pattern: trace(String.raw`(?:[\da-f]{2} ){2}`),
    convert: String.raw`sed -nE '/Recv header, /,/ data, |Send |Info:/s/^[0-9a-f]+: (.{48}).*/\1/p' FILE | xxd -r -p`,
    note: "it leaves out the URLs, which curl -v would show",
  },
  {
    name: "the output of curl --trace-ascii",
    pattern: trace(""),
    convert: `awk '!/^[0-9a-f]+: /{if(h)print "";h=/Recv header, /;next} h{printf "%s",substr($0,7)}' FILE`,
    note: "it leaves out the URLs and text that is not ASCII, which curl -v would show",
  },
  {
    name: "a packet capture",
    pattern:
      /^(?:(?:\xd4\xc3|\x4d\x3c)\xb2\xa1|\xa1\xb2(?:\xc3\xd4|\x3c\x4d)|\n\r\r\n[\s\S]{4}(?:\x4d\x3c\x2b\x1a|\x1a\x2b\x3c\x4d))/,
    convert: `tshark -r FILE -o 'uat:custom_http_header_fields:"Link",""' -Y http.response -T fields -E header=y -e http.response.code -e http.header.Link`,
    note: "for HTTP/1 without TLS",
  },
  {
    name: "a Parquet file",
    pattern: /^PAR1[\0-\x1f]/,
    convert: `duckdb -jsonlines -c "from read_parquet('FILE')"`,
  },
];

const formatOf = (head: Uint8Array): UnreadFormat | undefined => {
  const text = latin1(head);
  return UNREAD_FORMATS.find(({ pattern }) => pattern.test(text));
};

/** For a file that is only named. */
export const NO_READER: Reader = { records: 0, push() {}, gap: () => 0, end() {} };

export const unread: Format = {
  name: "unread",
  bid(head) {
    const pattern = formatOf(head)?.pattern;
    // What is found past the start may be a body in an archive or a dump.
    return pattern ? (pattern.source[0] === "^" ? 98 : 70) : 0;
  },
  open(recorder, _, head) {
    const format = head && formatOf(head);
    if (format) {
      const note = format.note ? ` (${format.note})` : "";
      recorder.damage(0, `this is ${format.name}, which is not read; pipe it through \`${format.convert}\`${note}`);
    }
    return NO_READER;
  },
};
