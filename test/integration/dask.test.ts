// examples/dask/run.py on a real scheduler with two workers.

import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { CLI, fixture, linkwire, scratch } from "../support/cli.ts";
import { NO_PROXIES } from "../support/servers.ts";
import { allFaults, serveCrawl } from "./support/crawl.ts";
import { freePort, listening, PYTHON, PYTHON_ENV, ROOT, start } from "./support/programs.ts";

const LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"];

/** A folder of logs that all differ, some of them with one name. */
function workplace() {
  const cwd = scratch({ calls: "" });
  const files = ["nginx.log", "caddy.jsonl", "apache.log", "haproxy.log"].flatMap((name, kind) =>
    ["a", "b c"].map((folder, copy) => {
      const text = readFileSync(fixture(`logs/${name}`), "utf8").repeat(1 + 10 * kind + copy);
      mkdirSync(join(cwd, folder), { recursive: true });
      writeFileSync(join(cwd, folder, name), copy ? gzipSync(text) : text);
      return join(folder, name);
    }),
  );
  const read = (path) => readFileSync(join(cwd, path), "utf8");
  const lines = (path) => read(path).split("\n").slice(0, -1);
  const command = ["sh", join(ROOT, "test/integration/programs/unreliable.sh"), cwd, process.execPath, CLI];
  return {
    cwd,
    files,
    read,
    lines,
    run(args) {
      writeFileSync(join(cwd, "calls"), "");
      const common = ["--out", "out", "--linkwire", command.map((word) => `'${word}'`).join(" ")];
      const env = { ...PYTHON_ENV, ...NO_PROXIES };
      const recipe = start(PYTHON, [join(ROOT, "examples/dask/run.py"), ...common, ...args], { cwd, env });
      onTestFinished(() => recipe.stop());
      return recipe.ended;
    },
    expectSingleProcessBytes(inputs, flags = []) {
      const rows = lines("out/rows.txt").map((path) => readFileSync(path, "utf8"));
      const alone = (...command) => linkwire([...command, ...flags, "--jobs", "1", ...inputs], { cwd }).stdout;
      expect(rows.filter((text) => text.includes('"rel":"next"'))).toHaveLength(inputs.length);
      expect(rows.join("")).toBe(alone("extract"));
      expect(read("out/stats.json")).toBe(alone("stats", "--json"));
    },
  };
}

/** `workerEnv` is for the workers alone. */
async function startCluster(workerEnv = {}) {
  const cwd = scratch();
  const port = await freePort();
  const address = `tcp://127.0.0.1:${port}`;
  function dask(program, args, own = {}) {
    const env = { ...PYTHON_ENV, ...NO_PROXIES, DASK_TEMPORARY_DIRECTORY: cwd, ...own };
    const started = start(PYTHON, ["-m", `distributed.cli.dask_${program}`, ...LOOPBACK, ...args], { cwd, env });
    onTestFinished(() => started.stop("SIGKILL"));
    return started;
  }
  await listening(dask("scheduler", ["--port", String(port)]), port);
  // With no nanny, nothing brings a lost worker back.
  const workers = [1, 2].map(() => dask("worker", [address, "--no-nanny", "--nthreads", "1"], workerEnv));
  for (const { output } of workers) await expect.poll(() => output.stderr).toContain("Registered to");
  return { address, workers };
}

test("a worker is lost part-way, and the bytes are still those of one process", async () => {
  const { cwd, files, read, lines, run, expectSingleProcessBytes } = workplace();
  const { address, workers } = await startCluster();
  writeFileSync(join(cwd, "stall"), files[4]);
  const running = run(["--scheduler", address, ...files]);

  await expect.poll(() => existsSync(join(cwd, "stalled")) && read("stalled")).toMatch(/^\d+ \d+\n$/);
  const [workerId, commandId] = read("stalled").split(" ").map(Number);
  for (const name of readdirSync(join(cwd, "out/rows"))) expect(read(`out/rows/${name}`)).not.toContain("half");
  await workers.find(({ child }) => child.pid === workerId).stop("SIGKILL");
  process.kill(commandId);

  expect(await running).toMatchObject({ status: 0, stderr: expect.stringContaining("8 read, 0 skipped, 0 failed") });
  expect(lines("calls").filter((call) => call === `extract ${files[4]}`)).toHaveLength(2);
  expectSingleProcessBytes(files);
  expect(readdirSync(join(cwd, "out")).sort()).toEqual([
    "failed.txt",
    "flags.txt",
    "rows",
    "rows.txt",
    "stats",
    "stats.json",
  ]);
});

test("on a local cluster, failed files are retried and listed, and a rerun reads only those", async () => {
  const { cwd, files, lines, run, expectSingleProcessBytes } = workplace();
  const good = files.slice(0, 3);
  const inputs = [good[0], "late.log", ...good.slice(1)];
  const flags = ["--rel", "next"];
  writeFileSync(join(cwd, "list"), inputs.join("\n"));
  writeFileSync(join(cwd, "fail"), good[1]);
  const args = ["--files-from", "list", `--flags=${flags.join(" ")}`];
  const extracted = () => lines("calls").flatMap((call) => (call.startsWith("extract ") ? [call.slice(8)] : []));

  expect(await run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining("3 read, 0 skipped, 1 failed") });
  expect(extracted().sort()).toEqual([...good, good[1], "late.log", "late.log", "late.log"].sort());
  expect(lines("out/failed.txt")).toEqual([expect.stringMatching(/^late\.log\texit 2: .*late\.log/)]);
  expectSingleProcessBytes(good, flags);

  writeFileSync(join(cwd, "late.log"), "</late>; rel=next\n");
  expect(await run(args)).toMatchObject({ status: 0, stderr: expect.stringContaining("1 read, 3 skipped, 0 failed") });
  expect(extracted()).toEqual(["late.log"]);
  expect(lines("out/failed.txt")).toEqual([]);
  expectSingleProcessBytes(inputs, flags);

  expect(await run(inputs)).toMatchObject({ status: 2, stderr: expect.stringContaining("results of other flags") });
});

test("more reports than fit in one merge are all added up", async () => {
  const { cwd, files, read } = workplace();
  mkdirSync(join(cwd, "tmp"));
  writeFileSync(join(cwd, "one.json"), linkwire(["stats", "--json", files[0]], { cwd }).stdout);
  const script = `import run, sys, types
run.merge(["one.json"] * (2 * run.MERGE_BATCH + 1), types.SimpleNamespace(out=run.Path("."), linkwire=sys.argv[1:]))`;
  const env = { ...PYTHON_ENV, PYTHONPATH: join(ROOT, "examples/dask") };
  expect(await start(PYTHON, ["-c", script, process.execPath, CLI], { cwd, env }).ended).toMatchObject({ status: 0 });
  expect(JSON.parse(read("stats.json")).links).toBe(1001 * JSON.parse(read("one.json")).links);
});

test.each([[["--by", "rel,href.host"]], [["--flags=--by rel,href.host"]]])(
  "%j groups the counts, and --skip-bodies is passed on",
  async (by) => {
    const { cwd, files, read, lines, run } = workplace();
    // Without the flag, the wrong checksum of the body would fail the file.
    const block = `HTTP/1.1 200 OK\r\nLink: </a>; rel=next\r\n\r\n${Array.from({ length: 20_000 }, (_, n) => n * n).join()}`;
    const member = gzipSync(
      `WARC/1.0\r\nWARC-Type: response\r\nContent-Length: ${block.length}\r\n\r\n${block}\r\n\r\n`,
    );
    member[member.length - 8] ^= 1;
    writeFileSync(join(cwd, "crawl.warc.gz"), member);
    const inputs = [...files.slice(0, 3), "crawl.warc.gz"];
    expect(linkwire(["stats", "crawl.warc.gz"], { cwd }).status).toBe(2);

    expect(await run([...by, "--skip-bodies", ...inputs])).toMatchObject({ status: 0 });
    const alone = (...command) => linkwire([...command, "--skip-bodies", ...inputs], { cwd }).stdout;
    expect(read("out/stats.json")).toBe(alone("stats", "--json", "--by", "rel,href.host"));
    expect(JSON.parse(read("out/stats.json")).groups.length).toBeGreaterThan(1);
    expect(
      lines("out/rows.txt")
        .map((path) => readFileSync(path, "utf8"))
        .join(""),
    ).toBe(alone("extract"));
  },
);

test("a crawl on nginx, through drops, stalls, 503s and a lost worker, gives the rows of the local files", async () => {
  const { cwd, read, lines, run } = workplace();
  const { folder, paths, list, prefix } = await serveCrawl(4, allFaults);
  const { address, workers } = await startCluster();
  // This file's first command runs until its worker is killed, with a part of its rows written.
  writeFileSync(join(cwd, "hang"), prefix + paths[2]);
  const running = run(["--scheduler", address, "--files-from", list, "--prefix", prefix, "--flags=--timeout 2"]);

  await expect.poll(() => existsSync(join(cwd, "stalled")) && read("stalled")).toMatch(/^\d+ \d+\n$/);
  const [workerId, commandId] = read("stalled").split(" ").map(Number);
  await workers.find(({ child }) => child.pid === workerId).stop("SIGKILL");
  process.kill(commandId);

  expect(await running).toMatchObject({ status: 0, stderr: expect.stringContaining("4 read, 0 skipped, 0 failed") });
  expect(lines("calls").filter((call) => call === `extract ${prefix}${paths[2]}`)).toHaveLength(2);
  const rows = lines("out/rows.txt").map((path) => readFileSync(path, "utf8"));
  expect(rows.join("").replaceAll(prefix, "")).toBe(linkwire(["extract", ...paths], { cwd: folder }).stdout);
  expect(read("out/stats.json")).toBe(linkwire(["stats", "--json", ...paths], { cwd: folder }).stdout);
});

test("with URLs and --only stats, workers touch no folder of ours, and no secret is shown or saved", async () => {
  const { cwd, read, lines, run } = workplace();
  const { folder, paths, prefix, requests } = await serveCrawl(2);
  const { address, workers } = await startCluster({ FORBIDDEN_FOLDER: join(cwd, "out") });
  const signed = (time) =>
    [...paths, "gone.warc.gz"].map(
      (path) => `${prefix.replace("//", "//me:secret@")}${path}?X-Amz-Signature=secret${time}`,
    );
  const args = (time) => [
    "--scheduler",
    address,
    "--only",
    "stats",
    `--flags=--header 'X-Key: secret${time}'`,
    ...signed(time),
  ];

  const first = await run(args(1));
  expect(first).toMatchObject({ status: 2, stderr: expect.stringContaining("2 read, 0 skipped, 1 failed") });
  expect(read("out/stats.json")).toBe(linkwire(["stats", "--json", ...paths], { cwd: folder }).stdout);
  expect(lines("out/failed.txt")).toEqual([expect.stringMatching(/gone\.warc\.gz\texit 2: .*404 Not Found/)]);
  expect(requests[0].headers["x-key"]).toBe("secret1");
  expect((await run(args(2))).stderr).toContain("0 read, 2 skipped, 1 failed");
  const logs = workers.map(({ output }) => output.stderr);
  const saved = [read("out/failed.txt"), read("out/flags.txt"), readdirSync(join(cwd, "out/stats"))];
  expect([first.stderr, logs, saved].join()).not.toContain("secret");
  // Rows do need the folder, which shows that the workers are kept from it.
  expect((await run(["--scheduler", address, "--only", "rows", signed(1)[0]])).stderr).toContain("is not shared");
});
