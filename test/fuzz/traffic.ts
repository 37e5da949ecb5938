// Logs of a small site, whose links often meet their targets and often have a fault.

import type { Random } from "./random.ts";

const HOSTS = [
  "a.example",
  "a.example",
  "b.example",
  "A.example",
  "a.example:443",
  "a.example:8080",
  "localhost",
  "10.0.0.1",
  "xn--a",
  "a.1",
  "u@a.example",
  "a.example.",
];
const PATHS = ["/", "/a", "/a", "/b", "/b?c=d", "/a%2F", "/a%2f", "/long/enough/to/fill/two/vectors/a.css"];
const PIECES = [
  "/",
  "/",
  "a",
  ".",
  "..",
  "%2e",
  "%2E",
  "%",
  "%4",
  "%C3%a9",
  "?",
  "#",
  "'",
  "[",
  "|",
  "~",
  ";",
  "@",
  ":",
];
const PURPOSES = [
  "next",
  "next",
  '"last"',
  "NEXT",
  '"next last"',
  "self",
  "webmention",
  "preconnect",
  "https://api.w.org/",
  "canonical",
  "canonical",
  "canonical",
  'canonical; anchor="/b"',
  "alternate",
  "alternate; hreflang=de",
  "next; hreflang=jp",
  "stylesheet",
  "modulepreload",
  "preload; as=style",
  "preload; as=script",
  "preload; as=video",
  "preload; as=fetch",
  "preload; as=fetch; crossorigin",
  "preload; as=font; crossorigin=use-credentials",
  'preload; as=image; imagesrcset="/a 1x"',
  'preload; as=style; type="text/plain"',
  `next; title="${"long ".repeat(20)}"`,
];
const HEADERS = {
  "Content-Type": ["text/html", "text/css", "application/json"],
  "Access-Control-Allow-Origin": ["*"],
  "Access-Control-Expose-Headers": ["ETag", "Link"],
};

export function traffic(random: Random, count: number): string[] {
  const host = () => (random.oneIn(3) ? random.pick(HOSTS) : HOSTS[0]);
  const path = () =>
    random.oneIn(6)
      ? `/${"a".repeat(random.below(18))}`.slice(0, random.pick([1, 20])) + random.text(PIECES, 4)
      : random.pick(PATHS);
  const origin = () =>
    random.pick(["", "", `https://${host()}`, `https://${host()}`, `http://${host()}`, `//${host()}`]);
  const target = () =>
    random.oneIn(12) ? random.pick(["", "a", "?b", "data:,a", origin(), `${origin()}?c=d`]) : origin() + path();
  const value = () => random.list(1, 3, () => `<${target()}>; rel=${random.pick(PURPOSES)}`).join(", ");
  const isJson = random.oneIn(2);
  const hasHosts = random.oneIn(2);

  return random.list(count, count, () => {
    const method = random.pick(["GET", "GET", "GET", "GET", "HEAD", "POST"]);
    const status = random.pick([200, 200, 200, 200, 200, 103, 204, 301, 304, 403, 404, 499, 501]);
    const uri = (random.oneIn(8) ? origin() : "") + path();
    const minute = 10 + random.below(50);
    const link = random.oneIn(2) ? random.list(1, isJson ? 2 : 1, value) : undefined;
    if (!isJson) {
      const field = link?.[0].replaceAll('"', "\\x22") ?? "-";
      return `${hasHosts ? `${host()}:443 ` : ""}192.0.2.1 - - [02/Mar/2026:01:${minute}:00 +0000] "${method} ${uri} HTTP/1.1" ${status} 5 "-" "curl/8" "${field}"`;
    }
    const headers = Object.entries(HEADERS).flatMap(([name, values]) =>
      random.oneIn(2) ? [[name, [random.pick(values)]]] : [],
    );
    return JSON.stringify({
      ts: random.oneIn(20) ? undefined : 1772413200 + minute * 60,
      request: {
        method,
        host: hasHosts ? host() : undefined,
        uri,
        tls: random.oneIn(2) ? { version: 772 } : undefined,
      },
      status: link && random.oneIn(20) ? undefined : status,
      resp_headers: { ...Object.fromEntries(headers), Link: link },
    });
  });
}
