// What makes the command start and compile faster is in use, and changes no result.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, linkwire, scratch } from "../support/cli.ts";

const SPY = `
  const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(text, options) {
      super(text, options);
      console.error(options.cachedData && !this.cachedDataRejected ? "bytecode" : "source");
    }
  };
  const v8 = require("node:v8");
  const set = v8.setFlagsFromString;
  v8.setFlagsFromString = (flag) => (console.error(flag), set(flag));`;

const LINE = "</a>; rel=next\n";

function run(cwd, cli = CLI) {
  const { stdout, stderr } = linkwire(["extract", "log", "--fields", "rel"], { cwd, cli, node: ["-r", "./spy.cjs"] });
  return { row: stdout.split("\n")[0], said: stderr.trimEnd().split("\n") };
}

test("the command starts from saved bytecode", () => {
  expect(run(scratch({ "spy.cjs": SPY, log: LINE }))).toEqual({
    row: '{"rel":"next"}',
    said: ["bytecode", "bytecode"],
  });
});

test("bytecode is not used once its source has changed, even if the length is the same", () => {
  const cwd = scratch({ "spy.cjs": SPY, log: LINE });
  cpSync(dirname(CLI), join(cwd, "dist"), { recursive: true });
  const main = join(cwd, "dist/cli/main.cjs");
  writeFileSync(main, readFileSync(main, "latin1").replace("Pull links", "Take links"));
  expect(run(cwd, join(cwd, "dist/cli.cjs"))).toEqual({ row: '{"rel":"next"}', said: ["bytecode", "source"] });
});

test.runIf(Number.parseInt(process.versions.node, 10) <= 26)(
  "for a large file V8 gets only flags that it knows",
  () => {
    const { row, said } = run(scratch({ "spy.cjs": SPY, log: LINE.repeat(100_000) }));
    expect([row, said[2]]).toEqual(['{"rel":"next"}', "--no-wasm-loop-unrolling"]);
    expect(said.slice(2).filter((line) => !line.startsWith("--"))).toEqual([]);
  },
);
