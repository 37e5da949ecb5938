// The packed package on each server runtime.

import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import { expectConformance, placePrograms } from "./support/conformance.ts";
import { freePort, listening, start, succeed, tool } from "./support/programs.ts";
import { env, RUNTIMES } from "./support/runtimes.ts";

const cwd = placePrograms("runtimes");

describe.each(RUNTIMES)("%s", (_, [command, ...flags]) => {
  const run = (...args) => succeed(command, [...flags, ...args], { cwd, env });

  test.each(["import.mjs", "require.cjs"])("passes the cases on Wasm in %s", async (program) => {
    expectConformance(JSON.parse(await run(program)));
  });

  test("imports and requires the other portable entries", async () => {
    const expected = {
      pure: "/p",
      formats: "/users/7",
      client: "https://e.com/c",
      audit: "relative-canonical",
      httpLinkHeader: "/h",
      parseLinkHeader: "/l",
    };
    expect(JSON.parse(await run("entries.mjs"))).toEqual([expected, expected]);
  });
});

test("workerd passes the cases on Wasm", async () => {
  // As Wrangler bundles: with the workerd condition, and each .wasm file as a module of its own.
  await build({
    entryPoints: [join(cwd, "workerd.mjs")],
    outfile: join(cwd, "bundle.js"),
    bundle: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    external: ["*.wasm"],
  });
  copyFileSync(join(inject("app"), "node_modules/linkwire/dist/kernel.wasm"), join(cwd, "kernel.wasm"));
  const port = await freePort();
  writeFileSync(
    join(cwd, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        modules = [(name = "bundle.js", esModule = embed "bundle.js"), (name = "kernel.wasm", wasm = embed "kernel.wasm")],
        compatibilityDate = "2025-01-01"
      ))],
      sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")]
    );`,
  );
  const server = start(tool(".bin/workerd"), ["serve", "config.capnp"], { cwd });
  onTestFinished(() => server.stop("SIGKILL"));
  await listening(server, port);
  const response = await fetch(`http://127.0.0.1:${port}/`);
  expect(response.status, server.output.stderr).toBe(200);
  expectConformance(await response.json());
  expect(await (await fetch(`http://127.0.0.1:${port}/audit`)).json()).toEqual(["relative-canonical"]);
});
