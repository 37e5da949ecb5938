// test/integration/converters.test.ts follows the advice.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fixture } from "../support/cli.ts";
import { extract } from "./pipeline.ts";

const sample = (name) => readFileSync(fixture(`files/${name}`));
const HEX_TRACE = "== Info: Connected\n=> Send header, 3 bytes (0x3)\n0000: 47 45 54    GET\n";
const HEAD = '\nHTTP/1.1 200 OK\r\nLink: </a>; rel="x"\r\n\r\n';

test.each([
  ["NetLog", sample("netlog.json")],
  ["mitmproxy", sample("mitmproxy-flow.flow")],
  ["YAML", sample("vcr-yaml.yaml")],
  ["YAML", "---\nhttp_interactions:\n- request:\n    method: get\n"],
  ["curl --trace-ascii,", sample("curl-trace-ascii.txt")],
  ["curl --trace,", HEX_TRACE],
  ["JSONP", sample("jsonp.har")],
  ["packet capture", Buffer.from(`\xd4\xc3\xb2\xa1\x02\0\x04\0${HEAD}`, "latin1")],
  ["packet capture", Buffer.from(`\n\r\r\n\x1c\0\0\0\x4d\x3c\x2b\x1a${HEAD}`, "latin1")],
  ["Parquet", "PAR1\x15\x04\x15"],
])("%s is named, and gives no rows", async (name, input) => {
  const { rows, report } = await extract(input);
  expect(rows).toEqual([]);
  expect(report.firstDamage).toEqual([{ record: 0, message: expect.stringContaining(name) }]);
});

test("as the body of a response, such a file is only a body", async () => {
  const { rows, report } = await extract(HEAD + HEX_TRACE);
  expect([rows.length, report.unread]).toEqual([1, 0]);
});
