import { expect, test } from "vitest";
import { readPage } from "../../src/html/index.ts";
import { addPageLinks, MAX_BODY } from "../../src/html/page.ts";
import { PAGES } from "./pages.ts";

const ORIGIN = "https://example.com";
const utf8 = (text) => new TextEncoder().encode(text);

function linksOf(body, type = "text/html") {
  const links = [];
  const add = (_, href, rel, __, ___, params) => links.push({ href: href.replace(ORIGIN, ""), rel, params });
  addPageLinks(readPage(body, type), `${ORIGIN}/page`, null, { add });
  return links;
}
const hrefsOf = (body, type) => linksOf(body, type).map(({ href }) => href);

test.each(PAGES)("%s", (_, html, hrefs) => {
  expect(hrefsOf(html)).toEqual(hrefs);
  expect(hrefsOf(utf8(html))).toEqual(hrefs);
});

test("each relation type is a link, and the other attributes are its parameters", () => {
  const params = [
    ["as", "font"],
    ["crossorigin", true],
    ["title", ""],
  ];
  expect(linksOf('<link as=font rel=" Preload\tnext next" href=/a CrossOrigin title="">')).toEqual([
    { href: "/a", rel: "preload", params },
    { href: "/a", rel: "next", params },
  ]);
});

test("a page is read the same wherever its first 16 KiB end", () => {
  const rest = '<title>é</title>&#32;<script>"<p>"</script><!-- x --><link rel=next href="/é&amp;"></head><p>';
  for (let length = 16384 - 110; length <= 16384; length++)
    expect(hrefsOf(utf8(" ".repeat(length) + rest)), `${length}`).toEqual(["/é&"]);
});

const page = (meta, name) => Buffer.from(`${meta}<link rel=next href="/${name}">`, "latin1");

test.each([
  ["the header", page("", "\xe4"), "text/html; charset=windows-1251", "/д"],
  ["the header before a meta", page("<meta charset=utf-8>", "\xe4"), 'text/html;charset="KOI8-R"', "/Д"],
  ["a meta", page("<meta charset=shift_jis>", "\x83\x5c"), "text/html", "/ソ"],
  [
    "http-equiv",
    page('<meta http-equiv=Content-Type content="text/html; charset=gbk">', "\xd6\xd0"),
    "text/html",
    "/中",
  ],
  ["a meta that says utf-16", page("<meta charset=utf-16>", "\xc3\xa9"), "text/html", "/é"],
  ["latin1, which means windows-1252", page("", "\x80"), "text/html; charset=iso-8859-1", "/€"],
  ["a byte order mark before the header", page("\xef\xbb\xbf", "\xc3\xa9"), "text/html; charset=latin1", "/é"],
  ["UTF-16", Buffer.from("\ufeff<link rel=next href=/é>", "utf16le"), "text/html", "/é"],
  ["none, and not UTF-8", page("", "\xe9"), "text/html; charset=nonsense", "/é"],
])("the charset: %s", (_, body, type, href) => expect(hrefsOf(body, type)).toEqual([href]));

test("in XHTML a script can close itself", () => {
  expect(hrefsOf('<head><script src="a"/><link rel="next" href="/a"/>', "application/xhtml+xml")).toEqual(["/a"]);
});

test("a page tells when its head was not read to the end", () => {
  const long = `<link rel=next href=/a>${" ".repeat(MAX_BODY)}<link rel=next href=/b>`;
  expect(hrefsOf(utf8(long))).toEqual(["/a"]);
  expect(readPage(utf8(long)).hasWholeHead).toBe(false);
  expect(readPage("<title>t</title>", undefined, true).hasWholeHead).toBe(false);
  expect(readPage("<link>".repeat(20_000)).hasWholeHead).toBe(false);
  const cutInBody = readPage("<title>t</title><p>", undefined, true);
  expect([cutInBody.hasWholeHead, cutInBody.markup().isWhole]).toEqual([true, false]);
});
