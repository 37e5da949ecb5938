import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { extract } from "../logs/pipeline.ts";
import { changed, concat, counting, lines, readEveryWay, runAs } from "./support.ts";

const BODY = lines("body", 600);

function record(type, block, { length = block.length, contentType = "application/http" } = {}) {
  const fields = `WARC-Type: ${type}\r\nWARC-Target-URI: https://e.com/\r\nContent-Type: ${contentType}`;
  return concat(`WARC/1.1\r\n${fields}\r\nContent-Length: ${length}\r\n\r\n`, block, "\r\n\r\n");
}
const head = (name, status = "200 OK", more = "") => `HTTP/1.1 ${status}\r\n${more}Link: </${name}>; rel=next\r\n\r\n`;
const page = (name, body = BODY) => record("response", concat(head(name), body));
const members = (...records) => concat(...records.map((bytes) => gzipSync(bytes)));

const wat = JSON.stringify({
  Padding: BODY,
  Envelope: { "Payload-Metadata": { "HTTP-Response-Metadata": { Headers: { Link: "</a>; rel=next" } } } },
});
const [a, b] = [page("a"), page("b")];
const longFields = lines("x", 500).replaceAll("<", "X-Long: <");

/** Each file is followed by one plain page, whose body is skipped too. */
const cases = [
  ["a request and a response", members(record("request", "GET / HTTP/1.1\r\n\r\n"), a), "a", 1],
  ["interim heads", members(record("response", head("a", "103 Early Hints") + head("b") + BODY)), "ab", 1],
  ["a long head", members(record("response", head("a", "200 OK", longFields) + lines("long", 3000))), "a", 1],
  ["a resource", members(record("resource", BODY), a), "a", 2],
  ["a small record", members(page("a", "")), "a", 0],
  ["WAT metadata", members(record("metadata", wat, { contentType: "application/json" })), "a", 0],
  ["a response that is not HTTP", members(record("response", BODY, { contentType: "text/dns" })), "", 0],
  ["two records in one member", members(concat(a, b)), "ab", 0],
  ["a record in two members", members(a.subarray(0, 9000), a.subarray(9000)), "a", 0],
  ["a false length", members(record("response", head("a") + BODY, { length: 9000 })), "a", 0],
  ["a cut member before one of the same size", concat(gzipSync(a).subarray(0, 3000), members(b)), "ab", 1],
  ["a stored gzip body", gzipSync(page("a", members(b)), { level: 0 }), "a", 0],
  ["zero padding", concat(members(a), Buffer.alloc(16)), "a", 0],
];

describe.each(["Node", "a browser"])("skipping bodies in %s", (runtime) => {
  runAs(runtime);

  test.each(cases)("%s gives what full reading gives", async (_, start, targets, skipped) => {
    const bytes = concat(start, members(page("z")));
    const full = await extract(bytes);
    expect(full.rows.map(({ href }) => href.at(-1)).join("")).toBe(`${targets}z`);
    for (const chunkSize of [1 << 18, 1000, 7]) {
      const { skippedBodies } = await counting(async () => {
        const { rows, report } = await extract(bytes, { skipBodies: true, chunkSize });
        expect({ rows, report }).toEqual({ rows: full.rows, report: full.report });
      });
      expect(skippedBodies).toBe(skipped + 1);
    }
  });

  test("it is off by default, and leaves other gzip files as they are", async () => {
    expect((await counting(() => extract(members(a)))).skippedBodies).toBe(0);
    expect(await readEveryWay(members(BODY, BODY), [1000], { skipBodies: true })).toBe(BODY + BODY);
  });

  test("a cut file is reported, and a damaged body is not", async () => {
    const causes = async (bytes, skipBodies) => JSON.stringify((await extract(bytes, { skipBodies })).report);
    expect(await causes(members(a, b).subarray(0, -100), true)).toContain("is cut short");
    expect(await causes(changed(members(a, b), 4000), false)).toContain("the gzip data");
    expect(await causes(changed(members(a, b), 4000), true)).not.toContain("gzip");
  });
});
