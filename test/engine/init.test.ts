import { readFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { init, parse } from "../../src/index.ts";
import { watchKernel } from "../support/kernel.ts";

const KERNEL = readFileSync(new URL("../../build/kernel.wasm", import.meta.url));
const EMPTY_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
const SHORT = "</a>; rel=x";
const LONG = `</${"a".repeat(2000)}>; rel=x`;

/** The entry as a program finds it at its start. */
function fresh(entry = "index") {
  vi.resetModules();
  return entry === "pure" ? import("../../src/pure.ts") : import("../../src/index.ts");
}

/** Replaces one of WebAssembly's constructors. */
function construct(name, construct) {
  vi.stubGlobal(
    "WebAssembly",
    Object.create(WebAssembly, { [name]: { value: new Proxy(WebAssembly[name], { construct }) } }),
  );
}

function refuse(name, error) {
  construct(name, () => {
    throw error;
  });
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test("importing compiles nothing, and parse works before init", async () => {
  vi.stubGlobal("WebAssembly", new Proxy({}, { get: () => expect.unreachable() }));
  const { engine, parse } = await fresh();
  expect(parse(LONG).length).toBe(1);
  expect(engine()).toEqual({ name: "js", reason: "init() was not called" });
});

test.each([
  [undefined, { name: "wasm" }],
  [{ engine: "auto" }, { name: "wasm" }],
  [{ engine: "wasm" }, { name: "wasm" }],
  [{ engine: "js" }, { name: "js", reason: 'engine "js" was asked for' }],
])("init(%j) gives %j, and so does engine()", async (options, expected) => {
  const { init, engine } = await fresh();
  expect(await init(options)).toEqual(expected);
  expect(engine()).toEqual(expected);
});

test("an unknown engine is refused", async () => {
  await expect(init({ engine: "simd" })).rejects.toThrow(TypeError);
});

test.each([
  ["wasm", 2],
  ["auto", 2],
  ["js", 0],
])('of a short and a long value, "%s" has the kernel serve %d', async (engine, served) => {
  await init({ engine: "wasm" });
  const counts = watchKernel();
  await init({ engine });
  expect(parse([SHORT, LONG]).length).toBe(2);
  expect(counts.served).toBe(served);
});

describe.each([
  ["no WebAssembly", /not available/, () => void vi.stubGlobal("WebAssembly", undefined)],
  ["a CSP", /refused/, () => refuse("Module", new Error("refused"))],
  ["no memory", /memory/, () => refuse("Instance", new RangeError("memory"))],
  ["bytes that are not Wasm", /magic/, () => Buffer.from("<!doctype html>")],
  ["another module", /self-test/, () => EMPTY_MODULE],
])("with %s", (_, reason, prepare) => {
  test('"auto" falls back and says why', async () => {
    const { init, parse } = await fresh();
    expect(await init({ module: prepare() })).toEqual({ name: "js", reason: expect.stringMatching(reason) });
    expect(parse(LONG).length).toBe(1);
  });

  test('"wasm" rejects, and a later call may succeed', async () => {
    const { init } = await fresh();
    await expect(init({ engine: "wasm", module: prepare() })).rejects.toThrow(reason);
    vi.restoreAllMocks();
    vi.unstubAllGlobals();
    expect(await init({ engine: "wasm" })).toEqual({ name: "wasm" });
  });
});

test("a kernel that gives a wrong answer is not trusted", async () => {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(KERNEL));
  const tokenizeValue = (length) => exports.tokenizeValue(length - 1);
  construct("Instance", () => ({ exports: { ...exports, tokenizeValue } }));
  const { init } = await fresh();
  expect(await init()).toEqual({ name: "js", reason: expect.stringMatching(/self-test/) });
});

test("a rejected call leaves the engine as it was", async () => {
  const { init, engine } = await fresh();
  await init();
  await expect(init({ engine: "wasm", module: EMPTY_MODULE })).rejects.toThrow();
  expect(engine().name).toBe("wasm");
});

test.each([
  [["wasm", "js"], "js"],
  [["js", "wasm"], "wasm"],
  [["auto", "wasm", "js", "auto"], "wasm"],
])("of the concurrent calls %j the last holds, and the kernel compiles once", async (choices, expected) => {
  const compile = vi.fn(Reflect.construct);
  construct("Module", compile);
  const { init, engine } = await fresh();
  await Promise.all(choices.map((engine) => init({ engine })));
  expect(engine().name).toBe(expected);
  expect(compile).toHaveBeenCalledTimes(1);
});

test.each([
  ["the embedded kernel", undefined],
  ["the kernel's file", new WebAssembly.Module(KERNEL)],
])("where the bulk module cannot load, %s serves scan", async (_, module) => {
  const { init } = await fresh();
  await init({ engine: "wasm", module });
  refuse("Module", new Error("refused"));
  const { scan } = await import("../../src/bulk/index.ts");
  const { lineKernel } = await import("../../src/bulk/line-kernel.ts");
  const seen = [];
  const summary = scan('</a>; rel="x"\n-\n</b>; rel=y;', ({ record, href }) => seen.push([record, href]));
  expect(seen).toEqual([
    [1, "/a"],
    [3, "/b"],
  ]);
  expect(summary).toEqual({ values: 2, links: 2, problems: 1 });
  expect(lineKernel() !== undefined).toBe(module !== undefined);
});

describe("the bulk module", () => {
  const spoil = (tokenizeLines) => (Instance, args) => {
    const { exports } = new Instance(...args);
    return { exports: { ...exports, tokenizeLines: (length) => tokenizeLines(exports, length) } };
  };
  const wrong = spoil((exports, length) => exports.tokenizeLines(length - 2));
  const trapping = spoil(() => {
    throw new WebAssembly.RuntimeError("unreachable");
  });

  async function hrefs() {
    const { scan } = await import("../../src/bulk/index.ts");
    const seen = [];
    scan('</a>; rel="x"\n</b>; rel="y"', ({ href }) => seen.push(href));
    return seen;
  }

  test.each([
    ["gives a wrong answer", /self-test/, () => construct("Instance", wrong)],
    ["traps", /self-test/, () => construct("Instance", trapping)],
    ["may not be compiled", /refused/, () => refuse("Module", new Error("refused"))],
    ["gets no memory", /memory/, () => refuse("Instance", new RangeError("memory"))],
  ])("is not used if it %s, and engine() says why", async (_, reason, prepare) => {
    const { init, engine } = await fresh();
    await init();
    prepare();
    expect(await hrefs()).toEqual(["/a", "/b"]);
    expect(engine()).toEqual({ name: "wasm", failures: { bulk: expect.stringMatching(reason) } });
  });

  test("passes its self-test", async () => {
    const { init, engine } = await fresh();
    await init();
    expect(await hrefs()).toEqual(["/a", "/b"]);
    expect(engine()).toEqual({ name: "wasm" });
  });

  test("is not replaced by a kernel file that reads lines wrongly", async () => {
    construct("Instance", wrong);
    const { init } = await fresh();
    await init({ engine: "wasm", module: KERNEL });
    const { lineKernel } = await import("../../src/bulk/line-kernel.ts");
    expect(lineKernel()).toBeUndefined();
    expect(await hrefs()).toEqual(["/a", "/b"]);
  });
});

describe("the pure entry", () => {
  test("has no kernel of its own", async () => {
    const { init } = await fresh("pure");
    expect(await init()).toEqual({ name: "js", reason: expect.stringMatching(/module/) });
    await expect(init({ engine: "wasm" })).rejects.toThrow(/module/);
  });

  test.each([
    ["bytes", KERNEL],
    ["a compiled module", new WebAssembly.Module(KERNEL)],
  ])("takes %s, and remembers it", async (_, module) => {
    const { init } = await fresh("pure");
    expect(await init({ module })).toEqual({ name: "wasm" });
    await init({ engine: "js" });
    expect(await init()).toEqual({ name: "wasm" });
  });
});
