// Sends 103 Early Hints, and reads them as a client. Run: node examples/early-hints.mjs

import { once } from "node:events";
import { createServer, get } from "node:http";
import { earlyHints, format, parse } from "linkwire";

const hints = [
  { href: "/app.css", rel: "preload", as: "style" },
  { href: "/sans.woff2", rel: "preload", as: "font", crossorigin: true },
  { href: "https://cdn.example.com", rel: "preconnect" },
];

const server = createServer((_, response) => {
  response.writeEarlyHints(earlyHints(hints));
  // A real server would render the page here, while the browser fetches the hints.
  response.writeHead(200, { "content-type": "text/html", link: format(hints) });
  response.end("<!doctype html><title>Hello</title>");
});
await once(server.listen(0, "127.0.0.1"), "listening");

const base = `http://127.0.0.1:${server.address().port}/`;
const request = get(base).on("information", ({ statusCode, headers }) => {
  for (const link of parse(headers.link, { base })) console.log(`${statusCode}: ${link.rel} ${link.href}`);
});
const [response] = await once(request, "response");
console.log(`${response.statusCode}: the page`);
await once(response.resume(), "end");
server.close();
