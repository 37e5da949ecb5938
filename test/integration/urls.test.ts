// The command fetches from real Caddy and real nginx.

import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { certificate } from "../support/certificate.ts";
import { linkwire, rowsOf, scratch } from "../support/cli.ts";
import { fetching } from "../support/servers.ts";
import { allFaults, PAGES, serveCrawl } from "./support/crawl.ts";
import { freePort, listening, start, systemTool } from "./support/programs.ts";

/** A site that sends its 103 only to a navigation over HTTP/2, as CDNs do. */
async function startCaddy({ hint, font, back }) {
  const port = await freePort();
  const origin = `https://127.0.0.1:${port}`;
  const { cert, key } = certificate();
  const alternate = (language, path) => `<link rel="alternate" hreflang="${language}" href="${origin}${path}">`;
  const page = (head) => `<!doctype html><html><head>${head}</head><body></body></html>`;
  const cwd = scratch({
    "cert.pem": cert,
    "key.pem": key,
    "index.html": page(`<link rel="stylesheet" href="/app.css">${alternate("en", "/")}${alternate("de", "/de.html")}`),
    "de.html": page(alternate("de", "/de.html") + (back ? alternate("en", "/") : "")),
    "app.css": "",
    "old.css": "",
    "serif.woff2": "wOF2",
    Caddyfile: `{
      admin off
      auto_https off
      servers {
        protocols h1 h2
      }
    }
    https://:${port} {
      bind 127.0.0.1
      tls cert.pem key.pem
      @navigation {
        path /
        header Sec-Fetch-Mode navigate
        expression {http.request.proto} == "HTTP/2.0"
      }
      route @navigation {
        header Link "<${hint}>; rel=preload; as=style"
        respond 103
        header Link "<${font}>; rel=preload; as=font; crossorigin"
      }
      header *.woff2 Content-Type font/woff2
      file_server
    }`,
  });
  const env = { XDG_CONFIG_HOME: cwd, XDG_DATA_HOME: cwd };
  const caddy = start(systemTool("caddy"), ["run", "--config", "Caddyfile"], { cwd, env });
  onTestFinished(() => caddy.stop());
  await listening(caddy, port);
  const run = (...args) => fetching([...args, `${origin}/`], { env: { NODE_EXTRA_CA_CERTS: join(cwd, "cert.pem") } });
  return { origin, run };
}

test("one audit of Caddy finds a stale hint, a broken preload and a missing return link", async () => {
  const { origin, run } = await startCaddy({ hint: "/old.css", font: "/gone.woff2", back: false });
  const { status, stdout } = await run("audit", "--json");
  expect(Object.fromEntries(rowsOf(stdout).map(({ code, href }) => [code, href]))).toEqual({
    "stale-hint": `${origin}/old.css`,
    "broken-target": `${origin}/gone.woff2`,
    "no-return-link": `${origin}/de.html`,
  });
  expect([status, rowsOf(stdout).length]).toEqual([1, 3]);
  expect(rowsOf((await run("extract", "--fields", "status,link.source,href")).stdout)).toEqual([
    { status: 103, "link.source": "early-hints", href: `${origin}/old.css` },
    { status: 200, "link.source": "header", href: `${origin}/gone.woff2` },
  ]);
});

test("and nothing once they are cured", async () => {
  const { run } = await startCaddy({ hint: "/app.css", font: "/serif.woff2", back: true });
  expect(await run("audit", "--strict", "--json")).toMatchObject({ status: 0, stdout: "" });
});

test.each(["1", "2"])(
  "through drops, stalls and 503s, nginx gives the rows of the local files on %s threads",
  async (jobs) => {
    const { folder, paths, list, prefix, requests } = await serveCrawl(3, allFaults);
    const args = ["extract", "--jobs", jobs, "--timeout", "2", "--files-from", list, "--prefix", prefix];
    const { status, stdout, stderr } = await fetching(args);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(rowsOf(stdout)).toHaveLength(3 * PAGES * 1.25);
    expect(stdout.replaceAll(prefix, "")).toBe(linkwire(["extract", ...paths], { cwd: folder }).stdout);
    // Every fault was met. A busy machine may add a time-out of its own.
    expect(requests.length).toBeGreaterThanOrEqual(2 + 3 * 4);
  },
);

test("a file that changes on nginx between two connections is not pieced together", async () => {
  let changes = 0;
  const { folder, paths, prefix } = await serveCrawl(1, (_, size) => {
    utimesSync(join(folder, paths[0]), ++changes, changes);
    return [{ drop: Math.floor(size / 2) }];
  });
  const { status, stdout, stderr } = await fetching(["extract", prefix + paths[0]]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("the file changed on the server")]);
  const whole = linkwire(["extract", paths[0]], { cwd: folder }).stdout;
  expect(rowsOf(stdout).length).toBeGreaterThan(PAGES / 2);
  expect(whole.slice(0, stdout.replaceAll(prefix, "").length)).toBe(stdout.replaceAll(prefix, ""));
});
