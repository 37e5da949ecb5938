import { describe, expect, test } from "vitest";
import { brief, extract } from "./pipeline.ts";

describe("access logs", () => {
  const start = '10.0.0.1 - - [21/Dec/2026:05:54:37 +0000] "GET /d/p?q HTTP/1.1" 200 12';
  const link = "<n>; rel=\\x22next\\x22";

  test.each([
    ["after the combined format", `${start} "-" "curl" "${link}"`],
    ["after the common format", `${start} "${link}"`],
    ["before other fields", `${start} "-" "curl" "${link}" "10.0.0.2" 0.004`],
    ["first in the line", `"${link}" ${start} "-" "curl"`],
    ["named", `${start} "-" "curl" rt=0.1 link="${link}" up=-`],
    ["without quotes", `${start} "-" "curl" ${link} 0.004`],
    ["between tabs", `10.0.0.1\t21/Dec/2026:05:54:37\tGET /d/p?q HTTP/1.1\t200\t${link}\tcurl`],
    ["with its quotes unescaped", `${start} "-" "curl" "<n>; rel="next""`],
    ["beside a user agent with brackets", `${start} "-" "Bot <https://bot.example/>" "${link}"`],
    ["beside a user agent that poses as one", `${start} "-" "</evil>; rel=next" "${link}"`],
    [
      "among HAProxy's captures",
      `10.0.0.1:4 [21/Dec/2026:05:54:37.1] f b/s 0/0/0/0/0 200 12 - - ---- 1/1/0/0/0 0/0 {</evil>; rel=x} {text/html|<n>; rel=#22next#22} "GET /d/p?q HTTP/1.1"`,
    ],
  ])("the field is found %s", async (_, line) => {
    const { rows, report } = await extract(`${line}\n`, { base: "https://e.com/" });
    expect(rows).toMatchObject([{ context: "https://e.com/d/p?q", rel: "next", href: "https://e.com/d/n" }]);
    expect(report.problems).toEqual({});
  });

  test.each([
    ["a user agent", `${start} "-" "</evil>; rel=next" "-"`],
    ["a user agent in a log without the field", `${start} "-" "Bot <https://bot.example/>"`],
    ["a referer", `${start} "</evil>; rel=next" "curl" "-"`],
    ["a request", '10.0.0.1 - - [21/Dec/2026:05:54:37 +0000] "GET /?q=<a>;rel=next HTTP/1.1" 200 12 "-" "curl" "-"'],
    ["a request that is no request", '10.0.0.1 - - [21/Dec/2026:05:54:37 +0000] "</a>; rel=next" 400 12 "-" "-" "-"'],
  ])("%s is not the field", async (_, line) => {
    const { rows, notices } = await extract(`${line}\n`);
    expect(rows).toEqual([]);
    expect(notices).toEqual([expect.stringContaining("--log-format")]);
  });

  const agents = ["curl/8.5", "Mozilla/5.0 (Bot; <http://bot.example/>)", "Wget/1.2", "</evil>; rel=next", "Go/1"];
  test.each([
    ["between the referer and the user agent", (value, agent) => `${start} "-" "${value}" "${agent}"`],
    ["in single quotes", (value, agent) => `${start} '${value}' "${agent}"`],
    ["in labelled columns", (value, agent) => `status:200\tlink:${value}\tua:${agent}`],
    ["in columns with bars", (value, agent) => `10.0.0.1|GET /p HTTP/1.1|200|${value}|${agent}`],
    ["alone on its line", (value) => value],
  ])("the first lines show that the field is %s", async (_, line) => {
    const result = await extract(agents.map((agent, index) => line(index % 2 ? "-" : link, agent)).join("\n"));
    expect(brief(result)).toEqual(["1 next n", "3 next n", "5 next n"]);
    expect(result.report.problems).toEqual({});
  });

  test("an absolute request is the base, and a referer is not", async () => {
    const absolute = `${start.replace("/d/p", "http://v.example/d/p")} "-" "curl" "${link}"`;
    const referred = `${start} "https://other.example/x" "curl" "${link}"`;
    const odd = `${start} 0.1 "https://other.example/d/p?q" "curl" "${link}"`;
    const result = await extract([absolute, referred, odd].join("\n"));
    expect(brief(result)).toEqual(["1 next http://v.example/d/n", "2 next n", "3 next n"]);
  });

  test("HAProxy's escapes are undone in the request too", async () => {
    const line = '::1:4 [21/Dec/2026:05:54:37.1] f b/s 200 {<n>; rel=next} "GET /#C3#A9/p HTTP/1.1"';
    expect(brief(await extract(line, { base: "https://e.com" }))).toEqual(["1 next https://e.com/é/n"]);
  });

  test("a line that ends inside the field gives its links, and is damage", async () => {
    const result = await extract(`${start} "-" "curl" "${link}, <m>; rel=\\x22la`);
    expect(result.rows[0].href).toBe("n");
    expect(result.report.firstDamage).toEqual([{ record: 1, message: "the line ends inside its Link field" }]);
  });

  test.each([
    [
      "nginx",
      '$scheme $host "$request" $status "$http_user_agent" "$sent_http_link"',
      `https e.com "GET /d/p?q HTTP/1.1" 201 "</evil>; rel=x" "${link}"`,
    ],
    [
      "nginx's whole directive",
      `log_format links '$scheme://$host$request_uri ' '$status $sent_http_link';`,
      `https://e.com/d/p?q 201 ${link}`,
    ],
    [
      "Apache",
      '%{REQUEST_SCHEME}e %v %t \\"%r\\" %>s \\"%{Link}o\\"',
      'https e.com [21/Dec/2026:05:54:37 +0000] "GET /d/p?q HTTP/1.1" 201 "<n>; rel=\\"next\\""',
    ],
    ["Varnish", '%h "%r" %s "%{Link}o"', '10.0.0.1 "GET https://e.com/d/p?q HTTP/1.1" 201 "<n>; rel=\\"next\\""'],
    [
      "HAProxy",
      "%ci:%cp %ST %hr %hs %{+Q}r",
      '10.0.0.1:4 201 {</evil>; rel=x} {<n>; rel=#22next#22} "GET https://e.com/d/p?q HTTP/2.0"',
    ],
  ])("the format string of %s says where everything is", async (_, logFormat, line) => {
    const { rows } = await extract(line, { logFormat, fields: ["rel", "href", "url", "status"] });
    expect(rows).toEqual([{ rel: "next", href: "https://e.com/d/n", url: "https://e.com/d/p?q", status: 201 }]);
  });

  test("a line that does not fit the format string is damage", async () => {
    const { report } = await extract("oops </a>; rel=x\n", { logFormat: '$status "$sent_http_link"' });
    expect(report.firstDamage).toEqual([{ record: 1, message: "the line does not match --log-format" }]);
  });

  test("a format string without the field is refused", async () => {
    await expect(extract("", { logFormat: "$status" })).rejects.toThrow("$sent_http_link");
  });
});

test("a client's text needs no notice where the log's own column for the field is blank", async () => {
  const line = (agent, ...rest) =>
    `::1 - - [02/Mar/2026:01:30:00 +0000] "GET / HTTP/1.1" 200 1 "-" "${[agent, ...rest].join('" "')}"\n`;
  const usual = line("curl/8", "192.0.2.1", "</a>; rel=up").repeat(3);
  const notices = async (odd) => (await extract(usual + odd)).notices;
  expect(await notices(line("</b>; rel=up", "-", "-") + line("bot </b>; rel=me", "-", "-"))).toEqual([]);
  expect(await notices(line("curl/8", "</b>; rel=up", "-"))).toEqual([expect.stringContaining("--log-format")]);
});

test("#011 inside a value is no tab", async () => {
  const line = `::1 - - [02/Mar/2026:01:30:00 +0000] "GET / HTTP/1.1" 200 1 "-" "curl/8" "</a#011>; rel=up; title=#011<b"\n`;
  expect((await extract(line.repeat(2))).rows.map(({ href }) => href)).toEqual(["/a#011", "/a#011"]);
});
