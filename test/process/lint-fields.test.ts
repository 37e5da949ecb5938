import { describe, expect, test } from "vitest";
import { linkwire, rowsOf } from "../support/cli.ts";

const record = (url, agent) => JSON.stringify({ url, status: 200, user_agent: agent, link: "</a>;; rel=up" });
const input = `${record("https://e.com/cart", 'Bot "1"\x1b')}\n${record("https://e.com/")}\n`;
const FIELDS = "url,record,status,request.user-agent";

describe.each(["wasm", "js"])("lint --fields on %s", (engine) => {
  const lint = (...flags) => linkwire(["lint", "--engine", engine, "--fields", FIELDS, ...flags], { input }).stdout;

  test("adds them to each row, once", () => {
    const [first, second] = rowsOf(lint("--json"));
    expect(Object.keys(first).join()).toBe("file,record,offset,severity,code,message,url,status,request.user-agent");
    expect(first).toMatchObject({ url: "https://e.com/cart", status: 200, "request.user-agent": 'Bot "1"\x1b' });
    expect(second).toMatchObject({ record: 2, url: "https://e.com/", "request.user-agent": null });
    expect(lint("--output", "csv")).toMatch(
      /,request.user-agent\n.*,https:\/\/e.com\/cart,200,"Bot ""1""\\x1b"\n.*,200,\n$/,
    );
  });

  test("ends each line of text with those that are known", () => {
    expect(lint().match(/\(empty-parameter\).*/g)).toEqual([
      String.raw`(empty-parameter) url=https://e.com/cart status=200 request.user-agent="Bot \"1\"\u001b"`,
      "(empty-parameter) url=https://e.com/ status=200",
    ]);
  });

  test("gives a summary those of its example", () => {
    expect(rowsOf(lint("--summary", "--json"))).toMatchObject([{ count: 2, url: "https://e.com/cart", record: 1 }]);
    expect(lint("--summary")).toContain(" url=https://e.com/cart record=1 status=200 ");
  });
});

test("a field of a link is refused", () => {
  expect(linkwire(["lint", "--fields", "href"], { input })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a finding has no href"),
  });
});
