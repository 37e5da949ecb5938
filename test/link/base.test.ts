import { expect, test } from "vitest";
import { baseProblem } from "../../src/link/base.ts";

test.each(["localhost:3000/api", "localhost:3000", "api.example.com:8443?a"])("%s has no scheme", (base) => {
  expect(baseProblem(base)).toMatch(/^has no scheme/);
});

test.each([
  "https:/example.com",
  "https:example.com",
  "https://",
  "HTTP:///path",
  "https://:8080/",
  "https://user@/",
  "https://https://example.com/",
  "https://example.com:port/",
  "https://example .com/",
  "https:\\\\example.com",
  "coap:/sensors",
])("%s has no valid host", (base) => {
  expect(baseProblem(base)).toMatch(/^has no valid host/);
});

test.each([
  "https://example.com",
  "http://localhost:3000/api?a=b c#d",
  "http://user:secret@[::1]:8080",
  "https://bücher.example?q",
  "coap://sensor/",
  "file:///srv/site/",
  "urn:isbn:0451450523",
  "s3://bucket/key",
])("%s is sound", (base) => {
  expect(baseProblem(base)).toBeUndefined();
});
