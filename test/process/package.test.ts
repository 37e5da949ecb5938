// The built package, reached by its own name through `exports`.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import manifest from "../../package.json";

const root = fileURLToPath(new URL("../..", import.meta.url));
const entries = Object.keys(manifest.exports)
  .filter((path) => !/\.(?:wasm|json)$/.test(path))
  .map((path) => `linkwire${path.slice(1)}`);

// Node before 20.19 cannot `require` an ES module. This flag makes later ones refuse too.
const NO_REQUIRE_ESM = ["--no-experimental-require-module"].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

/** What `body` returns in a new process, where `load` is `import` or `require`. */
function evaluate(system, body) {
  const load = system === "import" ? "(name) => import(name)" : "require";
  const script = `(async (load) => { ${body} })(${load}).then((result) => console.log(JSON.stringify(result)))`;
  const { stdout, stderr } = spawnSync(process.execPath, [...NO_REQUIRE_ESM, "-e", script], {
    cwd: root,
    encoding: "utf8",
  });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test.each(entries.filter((name) => !name.includes("compat")))("%s has the same names both ways", (name) => {
  const names = (system) => evaluate(system, `return Object.keys(await load("${name}")).sort()`);
  expect(names("require")).toEqual(names("import"));
});

describe.each(["import", "require"])("through %s", (system) => {
  test("loading every entry compiles no Wasm", () => {
    const body = `
      const used = [];
      globalThis.WebAssembly = new Proxy(WebAssembly, { get: (target, name) => (used.push(name), target[name]) });
      for (const name of ${JSON.stringify(entries)}) await load(name);
      return used;`;
    expect(evaluate(system, body)).toEqual([]);
  });

  test("the entries share one engine and one Links class", () => {
    const body = `
      const [main, pure, bulk] = await Promise.all(["linkwire", "linkwire/pure", "linkwire/bulk"].map(load));
      const before = pure.engine().name;
      await main.init();
      const { value } = await bulk.parseLines("</a>; rel=next").next();
      return [before, pure.engine().name, value[0].links instanceof main.Links, pure.Links === main.Links];`;
    expect(evaluate(system, body)).toEqual(["js", "wasm", true, true]);
  });

  test("linkwire/formats, linkwire/client and linkwire/logs give those Links too", () => {
    const body = `
      const [{ Links }, formats, client, logs] = await Promise.all(
        ["linkwire", "linkwire/formats", "linkwire/client", "linkwire/logs"].map(load));
      const response = await client.withLinks(async () => new Response(""))("https://example.com/");
      const { value } = await logs.readLogs([Buffer.from("</a>; rel=next")]).next();
      return [formats.parseHal("{}"), response.links, value[0].links].map((links) => links instanceof Links);`;
    expect(evaluate(system, body)).toEqual([true, true, true]);
  });

  test("linkwire/client finds the code that it loads on demand", () => {
    const body = `
      const { paginate } = await load("linkwire/client");
      const fetch = async () => Response.json({ _links: { next: { href: "/b{?c}", templated: true } } });
      const urls = [];
      for await (const { url } of paginate("https://example.com/a", { fetch, bodyLinks: true, maxPages: 2 })) urls.push(url);
      return urls;`;
    expect(evaluate(system, body)).toEqual(["https://example.com/a", "https://example.com/b"]);
  });

  test("linkwire/logs keeps the engine that init chose", () => {
    const body = `
      const [main, logs] = await Promise.all(["linkwire", "linkwire/logs"].map(load));
      await main.init({ engine: "js" });
      const { links } = await logs.summarize([Buffer.from("</a>; rel=next")]);
      return [links, main.engine().name];`;
    expect(evaluate(system, body)).toEqual([1, "js"]);
  });

  test("linkwire/pure runs on Wasm when given linkwire/kernel.wasm", () => {
    const body = `
      const { init } = await load("linkwire/pure");
      const module = fs.readFileSync(require.resolve("linkwire/kernel.wasm"));
      return [(await init()).name, (await init({ module })).name];`;
    expect(evaluate(system, body)).toEqual(["js", "wasm"]);
  });
});

test("linkwire/kernel.wasm is the kernel that was built", () => {
  const exported = createRequire(import.meta.url).resolve("linkwire/kernel.wasm");
  expect(readFileSync(exported).equals(readFileSync(`${root}build/kernel.wasm`))).toBe(true);
});

test.each(["package-lock.json", "test/integration/package-lock.json"])("%s names no registry", (path) => {
  expect(readFileSync(root + path, "utf8")).not.toMatch(/"resolved": "http/);
});

test("require gives each drop-in itself, as the packages they replace do", () => {
  const body = `
    const LinkHeader = load("linkwire/compat/http-link-header");
    const parseLinkHeader = load("linkwire/compat/parse-link-header");
    return [new LinkHeader("</a>; rel=next").refs[0].uri, parseLinkHeader("</b>; rel=next").next.url];`;
  expect(evaluate("require", body)).toEqual(["/a", "/b"]);
});
