// Run by jest with jsdom, which has neither TextEncoder nor TextDecoder.

const { exports: entries } = require("linkwire/package.json");

const portable = Object.keys(entries).filter((path) => !/logs$|\.wasm$|\.json$/.test(path));

test("this is the environment without them", () => {
  expect([typeof document, typeof TextEncoder, typeof TextDecoder]).toEqual(["object", "undefined", "undefined"]);
});

test.each(portable)("%s loads", (path) => {
  expect(require(`linkwire${path.slice(1)}`)).toBeTruthy();
});

test.each(["js", "wasm"])("the library works on %s", async (engine) => {
  const { init, parse, validate } = require("linkwire");
  await init({ engine });
  const value = "</é>; rel=up; title*=UTF-8''%C3%BC";
  expect(`${parse(Buffer.from(value))}`).toBe("</%C3%A9>; rel=\"up\"; title*=UTF-8''%C3%BC");
  expect(validate(value).map(({ code }) => code)).toEqual(["bad-uri"]);
  const hrefs = [];
  require("linkwire/bulk").scan(`${value}\n</b>; rel=up`, ({ href }) => hrefs.push(href));
  expect(hrefs).toEqual(["/é", "/b"]);
  expect(require("linkwire/formats").expand({ href: "{?q}" }, { q: "é" })).toBe("?q=%C3%A9");
});

test("the drop-ins work", () => {
  const LinkHeader = require("linkwire/compat/http-link-header");
  expect(LinkHeader.parse('</a>; rel=up; title="é"').toString()).toBe('</a>; rel=up; title="%C3%A9"');
  expect(require("linkwire/compat/parse-link-header")("</a?q=%C3%A9%FF>; rel=next").next.q).toBe("é\ufffd");
});
