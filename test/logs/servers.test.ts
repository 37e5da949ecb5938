import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, rowsOf } from "../support/cli.ts";
import { extract, onWasm } from "./pipeline.ts";

describe.each(["nginx.log", "nginx.jsonl", "apache.log", "haproxy.log", "caddy.jsonl"])("the real %s", (name) => {
  const log = readFileSync(fixture(`logs/${name}`), "utf8");
  const expected = rowsOf(readFileSync(fixture("logs/expected.jsonl"), "utf8"));
  const syslog = (prefix) => log.replace(/^(?=.)/gm, prefix);

  test.each([
    ["as it is", log],
    ["with CRLF", log.replaceAll("\n", "\r\n")],
    ["without the last newline", log.trimEnd()],
    ["with a byte order mark", `\ufeff${log}`],
    ["in UTF-16", Buffer.from(`\ufeff${log}`, "utf16le")],
    ["after a hole of zeros", Buffer.concat([Buffer.alloc(300_000), Buffer.from(log)])],
    ["through syslog", syslog("Dec 21 05:54:37 web1 server[812]: ")],
    ["through syslog, with a priority", syslog("<190>Dec 21 05:54:37 web1 server: ")],
    ["through RFC 5424 syslog", syslog("<190>1 2026-12-21T05:54:37Z web1 server 812 - - ")],
  ])("gives the expected rows %s", async (_, input) => {
    for (const chunkSize of [7, 1 << 18]) {
      const { rows, report, notices } = await extract(input, { chunkSize });
      expect(rows.map(({ record, rel, href, params }) => ({ record, rel, href, title: params.title }))).toEqual(
        expected,
      );
      expect([report.unread, report.problems, notices]).toEqual([0, {}, []]);
    }
  });

  test.runIf(onWasm)("is written by the kernel, once a line has shown the layout", async () => {
    const { counters } = await extract(log);
    expect(counters).toMatchObject({ foundLines: 0, handedBackLines: name.endsWith(".log") ? 1 : 0 });
  });
});
