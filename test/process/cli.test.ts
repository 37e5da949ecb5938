import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { CLI, fixture, linkwire, rowsOf, scratch } from "../support/cli.ts";
import { describeShared, readCorpus } from "../support/shared.ts";

const NGINX = fixture("logs/nginx.log");
const onLinux = process.platform === "linux";
const shell = (script, options) =>
  spawnSync("bash", ["-c", `linkwire() { "${process.execPath}" "${CLI}" "$@"; }; ${script}`], {
    encoding: "utf8",
    maxBuffer: 1 << 30,
    ...options,
  });

/** About 6 MB, which threads read in pieces. */
function bigLog(name, oddLine) {
  const lines = readFileSync(fixture(`logs/${name}`), "utf8")
    .trimEnd()
    .split("\n");
  const count = Math.ceil(6e6 / lines[0].length);
  const pick = (index) =>
    index % 4999 === 4998 ? oddLine : lines[index % lines.length].replace("page=2", `page=${index}`);
  return Array.from({ length: count }, (_, index) => pick(index)).join("\n");
}

describe("usage", () => {
  test.each(["extract", "stats", "missing", "parse", "lint", "report", "convert"])(
    "%s --help has examples",
    (command) => {
      expect(linkwire([command, "--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("Examples:") });
    },
  );

  test("--version is the package's", () => {
    const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
    expect(linkwire(["--version"]).stdout).toBe(`${version}\n`);
  });

  test.each([
    [[], "Usage"],
    [["extrct"], "extract"],
    [["extract", "--base", "/a"], "--base must be an absolute URI"],
    [["extract", "--jobs", "0"], "whole number"],
    [["extract", "--fields", "size"], "The fields are"],
    [["extract", "--where", "=x"], "name=value"],
    [["extract", "--where", "status>=four"], "with a number"],
    [["extract", "--since", "yesterday"], "--since must be a date"],
    [["extract", "--since", "2026-03-02", "--until", "2026-03-02"], "--until must be later"],
    [["extract", "-o", "links.xlsx"], ".xlsx files are not written"],
    [["missing"], "--rel canonical"],
    [["missing", "--rel", "next", "--fields", "href"], "a missing link has no href"],
    [["stats", "--by", "host"], "The fields are"],
    [["stats", "--output", "csv"], "--by day,rel"],
    [["extract", "--log-format", "$status"], "$sent_http_link"],
    [["extract", "--format", "\x1b[2J"], "\\x1b[2J"],
    [["stats", "--merge", "--rel", "next"], "cannot be used with"],
    [["parse", "--max-length", "3", "</a>; rel=x"], "--max-length"],
  ])("%j is refused without a stack", (args, message) => {
    const { status, stdout, stderr } = linkwire(args, { input: "" });
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at /);
  });
});

test.each([
  [["-j", "256", "--max-length", "256M"], ""],
  [["-j", "257"], "linkwire: --jobs is at most 256, which is used instead\n"],
  [["--max-length", "257M"], "linkwire: --max-length is at most 256M, which is used instead\n"],
])("%j is held to its limit, and the work is done", (flags, stderr) => {
  const result = linkwire(["extract", "--fields", "href", ...flags], { input: "</a>; rel=up" });
  expect(result).toEqual({ status: 0, stdout: '{"href":"/a"}\n', stderr });
});

describe("extract", () => {
  test("repairs are summed up, and fail only under --strict", () => {
    const input = "</a>; rel=x;\n".repeat(8);
    const { status, stdout, stderr } = linkwire(["extract"], { input });
    expect([status, rowsOf(stdout).length]).toEqual([0, 8]);
    expect(stderr).toMatch(/^-:1: .*offset 11 \(empty-parameter\)\n(?:-:.*\n){4}linkwire: 8 problems .*\n$/);
    expect(linkwire(["extract", "--quiet"], { input })).toEqual({ status: 0, stdout, stderr: "" });
    expect(linkwire(["extract", "--strict"], { input })).toEqual({ status: 1, stdout, stderr });
  });

  test("it goes on past a missing and a cut file, names them, and exits with 2", () => {
    const cut = gzipSync(bigLog("nginx.log", "-")).subarray(0, 20_000);
    const cwd = scratch({ "cut.gz": cut, "z.log": "</z>; rel=z" });
    const { status, stdout, stderr } = linkwire(["extract", "--quiet", "nope.log", "cut.gz", "z.log"], { cwd });
    const rows = rowsOf(stdout);
    expect(status).toBe(2);
    expect(rows.length).toBeGreaterThan(1000);
    expect(rows.at(-1)).toMatchObject({ file: "z.log", href: "/z" });
    expect(stderr).toMatch(/^nope.log: no such file or folder\ncut.gz:\d+: .*gzip.*\n$/);
  });

  test.each([
    [
      ["--fields", "status,target"],
      '{"file":"-","record":1,"context":null,"rel":"x","href":"é","params":{"a":"1"},"status":null,"target":"é"}\n',
    ],
    [["--fields", "href,rel"], '{"href":"é","rel":"x"}\n'],
    [["--output", "csv"], 'file,record,context,rel,href,params\n-,1,,x,é,"{""a"":""1""}"\n'],
    [["--output", "tsv", "--fields", "rel,href"], "rel\thref\nx\té\n"],
    [["--output", "table", "--fields", "href,rel"], "href  rel\né     x\n"],
    [["--where", "a=2", "--quiet"], ""],
  ])("%j", (flags, stdout) => {
    expect(linkwire(["extract", ...flags], { input: "<é>; rel=x; a=1" })).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("a table takes a row that is written in slices", () => {
    const long = "é".repeat(300_000);
    const input = `<a>; rel=x, <${long}>; rel=y, <b>; rel=z`;
    const { stdout } = linkwire(["extract", "--output", "table", "--fields", "rel,href"], { input });
    expect(stdout).toBe(`rel  href\nx    a\ny    ${long}\nz    b\n`);
  });

  test("a line from a pipe that stays open is answered", async () => {
    const child = spawn(process.execPath, [CLI, "extract"]);
    child.stdin.write("</a>; rel=next\n");
    const [data] = await once(child.stdout, "data");
    child.stdin.end();
    expect(JSON.parse(data).href).toBe("/a");
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  test.runIf(onLinux).each(["1", "3"])("a closed pipe is a quiet end, with --jobs %s", (jobs) => {
    const cwd = scratch({ "a.log": bigLog("nginx.log", "-") });
    const { status, stdout, stderr } = shell(`set -o pipefail; linkwire extract --jobs ${jobs} a.log | head -1`, {
      cwd,
    });
    expect([status, rowsOf(stdout).length, stderr]).toEqual([0, 1, ""]);
  });

  test.runIf(existsSync("/dev/full")).each(["1", "3"])("a full disk is an error, with --jobs %s", (jobs) => {
    const cwd = scratch({ "a.log": bigLog("nginx.log", "-") });
    const full = openSync("/dev/full", "w");
    const { status, stderr } = linkwire(["extract", "--jobs", jobs, "a.log"], { cwd, stdio: ["ignore", full, "pipe"] });
    closeSync(full);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^linkwire: cannot write the output, which is incomplete: ENOSPC/);
  });
});

describe("every engine and number of threads gives the same bytes", () => {
  const files = () => ({
    "a.log": `\ufeff${bigLog("nginx.log", `::1 - - [1/Jan/2026:00:00:00 +0000] "GET / HTTP/1.1" 200 1 "-" "-" "</a>;; rel=x"`)}`,
    "b.gz": gzipSync(bigLog("haproxy.log", "")),
    "c.jsonl": `${bigLog("caddy.jsonl", '{"link":')}\n`,
    "d.txt": [
      "</a>; rel=a",
      `</${"b".repeat(2_500_000)}>; rel=b`,
      `</${"c".repeat(3_500_000)}>; rel=c`,
      "</d>; rel=d",
    ].join("\r\n"),
    "e.txt": "",
    // Every line ends where a piece does.
    "f.txt": `</${"f".repeat(1014)}>; rel=f\n`.repeat(3072),
    // Lines end a little past a piece, and far past it. Each has a fault.
    "g.txt": Array.from({ length: 700 }, (_, line) => `</${"g".repeat(line * 17)}>; rel=g;`).join("\n"),
  });

  test.each(["extract", "extract --output csv --fields url,status", "stats --json"])(
    "%s",
    { tags: ["sweep"] },
    (command) => {
      const cwd = scratch(files());
      const args = [...command.split(" "), "--base", "https://e.com", "--max-length", "3M", ".", "missing"];
      const expected = linkwire([...args, "--jobs", "1", "--engine", "wasm"], { cwd });
      expect(expected.status).toBe(2);
      expect(expected.stderr).toMatch(/c.jsonl:9998: .*d.txt:3: .*missing: .*a.log:9998: /s);
      const others = [
        linkwire([...args, "--jobs", "2"], { cwd }),
        linkwire([...args, "--jobs", "5", "--engine", "js"], { cwd }),
      ];
      for (const { stdout, ...rest } of others) {
        expect({ ...rest, same: stdout === expected.stdout }).toEqual({
          status: 2,
          stderr: expected.stderr,
          same: true,
        });
      }
    },
  );

  test("without WebAssembly", () => {
    const expected = linkwire(["extract", "--engine", "wasm", fixture("logs")]).stdout;
    expect(linkwire(["extract", fixture("logs")], { node: ["--jitless"] })).toMatchObject({
      status: 0,
      stdout: expected,
    });
    const refused = linkwire(["extract", "--engine", "wasm", NGINX], { node: ["--jitless"] });
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("WebAssembly is not available") });
  });

  test.runIf(onLinux).each(["1", "4"])("under a cap on address space, with --jobs %s", (jobs) => {
    const cwd = scratch({ "a.log": bigLog("nginx.log", "-") });
    const { status, stdout } = shell(`ulimit -v 4000000; linkwire extract --jobs ${jobs} a.log`, { cwd });
    expect([status, stdout === linkwire(["extract", "a.log"], { cwd }).stdout]).toEqual([0, true]);
  });

  test.runIf(onLinux).each(["-n 32", "-v 1400000"])("under ulimit %s, fewer threads read every file", (limit) => {
    const small = Array.from({ length: 40 }, (_, n) => [`${n}.gz`, gzipSync(`</${n}>; rel=next\n`)]);
    const cwd = scratch({ "a.log": bigLog("nginx.log", "-"), ...Object.fromEntries(small) });
    const { status, stdout } = shell(`ulimit ${limit}; linkwire stats --json --jobs 8 .`, { cwd });
    expect([status, stdout]).toEqual([0, linkwire(["stats", "--json", "."], { cwd }).stdout]);
  });

  test("memory that cannot be had is told without a stack", () => {
    // A real limit ends Node itself at one value, and only this allocation at another, by its release.
    const probe = "globalThis.ArrayBuffer = new Proxy(ArrayBuffer, { construct: (real) => new real(2 ** 50) });";
    // The file is a frame with no content.
    const cwd = scratch({ "probe.cjs": probe, "a.zst": Buffer.from("28b52ffd2000010000", "hex") });
    expect(linkwire(["extract", "--engine", "js", "a.zst"], { cwd, node: ["-r", "./probe.cjs"] })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^linkwire: out of memory; .*\n$/),
    });
  });

  describeShared("on the corpus", "corpus/headers.jsonl", () => {
    test.each([[[]], [["--base", "https://e.com/a/b?c"]]])("with %j", (flags) => {
      const input = readCorpus()
        .map(({ link }) => link)
        .join("\n");
      const [wasm, js] = ["wasm", "js"].map((engine) => linkwire(["extract", "--engine", engine, ...flags], { input }));
      expect(rowsOf(wasm.stdout).length).toBeGreaterThan(3000);
      expect(wasm).toEqual(js);
    });
  });
});

describe("stats", () => {
  test("the report aligns counts, shares and bars", () => {
    const input = `${"<//a.example>; rel=next\n".repeat(3)}<//\x1b.example>; rel=up; as=x`;
    expect(linkwire(["stats", "--top", "1"], { input }).stdout).toBe(
      [
        "4 links in 4 values, from 4 records",
        "",
        "Relation types",
        "  next       3   75.0%  ██████████████████████▌",
        "  (1 more)   1   25.0%  ███████▌",
        "",
        "Target hosts",
        "  a.example  3   75.0%  ██████████████████████▌",
        "  (1 more)   1   25.0%  ███████▌",
        "",
        "Parameters",
        "  as         1   25.0%  ███████▌",
        "",
      ].join("\n"),
    );
    expect(linkwire(["stats"], { input }).stdout).toContain("\\x1b.example");
  });

  test("merged shards add up to the whole", () => {
    const cwd = scratch({ "a.txt": "<//a>; rel=__proto__; x\n</b>;; rel=7", "b.txt": "<//a>; rel=7" });
    const report = (...args) => linkwire(["stats", "--json", ...args], { cwd }).stdout;
    for (const name of ["a", "b"]) writeFileSync(join(cwd, `${name}.json`), report(`${name}.txt`));
    const whole = report("a.txt", "b.txt");
    expect(whole).toContain('"rels":{"7":2,"__proto__":1}');
    expect(report("--merge", "a.json", "b.json")).toBe(whole);
    expect(linkwire(["stats", "--json", "--merge"], { input: report("a.txt") + report("b.txt") }).stdout).toBe(whole);
  });

  test("a saved report of version 1 opens whole", () => {
    const saved = readFileSync(fixture("stats-v1.json"), "utf8");
    expect(JSON.parse(linkwire(["stats", "--json", "--merge"], { input: saved }).stdout)).toEqual(JSON.parse(saved));
    expect(linkwire(["stats", "--merge"], { input: saved }).stdout).toContain("Target hosts (not exact");
  });

  test.each([
    ["</a>; rel=x", "it is not JSON"],
    ['{"version":2}', "it has version 2"],
    ['{"version":1,"records":1,"values":1,"links":1,"rels":{"a":-1}}', 'rels["a"] is not a count'],
  ])("--merge refuses %s", (input, message) => {
    expect(linkwire(["stats", "--merge"], { input })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("parse and lint", () => {
  test("parse writes rows into a pipe, and its problems beside them", () => {
    const args = ["parse", "</a> rel=next", "--base", "https://e.com/"];
    const stdout =
      '{"file":"-","record":1,"context":"https://e.com/","rel":"next","href":"https://e.com/a","params":{}}\n';
    const stderr = 'no ";" before the parameter at offset 5 (missing-semicolon)\n';
    expect(linkwire(args)).toEqual({ status: 0, stdout, stderr });
    expect(linkwire([...args, "--strict"])).toEqual({ status: 1, stdout, stderr });
  });

  test("lint fails for an error, and for a warning only under --strict", () => {
    const warned = "</a>; rel=next\n</b>; rel=nxet\n";
    expect(linkwire(["lint"], { input: warned })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^-:2:10: warning: .*"next".*\(unknown-rel\)\n$/),
    });
    expect(linkwire(["lint", "--strict"], { input: warned }).status).toBe(1);
    expect(linkwire(["lint", "--rel", "next"], { input: warned })).toEqual({ status: 0, stdout: "", stderr: "" });
    const { status, stdout } = linkwire(["lint", "--json"], { input: "</a> rel=next" });
    expect(status).toBe(1);
    expect(rowsOf(stdout)).toMatchObject([
      { file: "-", record: 1, offset: 5, severity: "error", code: "missing-semicolon" },
    ]);
  });
});

describe.runIf(onLinux && spawnSync("script", ["--version"]).status === 0)("on a terminal", () => {
  const onTerminal = (command, env) =>
    spawnSync("script", ["-qec", command.replace("linkwire", `"${process.execPath}" "${CLI}"`), "/dev/null"], {
      encoding: "utf8",
      env: { ...process.env, SHELL: "/bin/sh", TERM: "xterm", NO_COLOR: "", ...env },
    }).stdout.replaceAll("\r\n", "\n");

  test("parse shows a table, and points at each problem", () => {
    expect(onTerminal("linkwire parse '</日本> rel=next'", { NO_COLOR: "1" })).toBe(
      [
        "rel   href   params",
        "next  /日本  {}",
        'no ";" before the parameter at offset 6 (missing-semicolon)',
        "  </日本> rel=next",
        "          ^",
        "",
      ].join("\n"),
    );
  });

  test("lint points into a long value, in colour unless NO_COLOR is set", () => {
    const command = `echo '</${"a".repeat(300)}>; rel=nxet; x=${"b".repeat(300)}' | linkwire lint`;
    const [, excerpt, caret] = onTerminal(command, { NO_COLOR: "1" }).split("\n");
    expect(excerpt.slice(caret.indexOf("^"))).toMatch(/^nxet; x=b+…$/);
    expect(excerpt.length).toBeLessThan(80);
    expect(onTerminal(command)).toContain("\x1b[33mwarning:");
  });

  test("long work shows its progress, and wipes it", () => {
    const slow = "for i in 1 2 3 4 5 6; do yes '</a>; rel=x' | head -n 10000; sleep 0.3; done";
    expect(onTerminal(`${slow} | linkwire stats --json`).replaceAll("\r\x1b[K", "|")).toMatch(
      /\|[\d.]+ MB {2}[\d.]+ MB\/s\|\{"version/,
    );
    expect(shell(`${slow} | linkwire stats --json`).stderr).toBe("");
  });
});
