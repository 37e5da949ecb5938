import { defineConfig, type UserConfig } from "tsdown";

/** The entries that both `import` and `require` reach. package.json names them again, in `exports`. */
const LIBRARY = {
  index: "src/index.ts",
  pure: "src/pure.ts",
  bulk: "src/bulk/index.ts",
  logs: "src/node/logs.ts",
  formats: "src/formats/index.ts",
  audit: "src/audit/index.ts",
  client: "src/client/index.ts",
  "compat/http-link-header": "src/compat/http-link-header.ts",
  "compat/parse-link-header": "src/compat/parse-link-header.ts",
};

/** These come with every build, and load only when they are used. */
const INSIDE = ["unbzip2-stream", "htmlparser2", "entities"];
const IN_COMMAND = ["commander", "modern-tar", "hyparquet-writer", /^hyparquet(?:\/|$)/];

const CORE = /src[\\/](?:engine|link)[\\/][^\\/]*(?<!\.d|engine[\\/]init)\.ts$/;
const VALIDATE = /src[\\/](?:api|link[\\/]validate[\\/].*)(?<!\.d)\.ts$/;

const common = {
  platform: "node",
  target: "es2022",
  fixedExtension: false,
  hash: false,
  logLevel: "warn",
  checks: { pluginTimings: false },
  // The tape's constants stand in the hottest loops.
  inputOptions: { optimization: { inlineConst: { mode: "all" } } },
  // Each file costs start-up time, so there are few. But bundlers split code by whole files: the Wasm and the registry of
  // relation types must not share one with the parser.
  outputOptions: {
    codeSplitting: {
      groups: [
        { name: "core", test: CORE },
        { name: "validate", test: VALIDATE },
      ],
    },
  },
} satisfies UserConfig;

export default defineConfig([
  {
    ...common,
    format: "esm",
    entry: { ...LIBRARY, "logs-browser": "src/ingest/index.ts", workerd: "src/workerd.ts" },
    dts: true,
    deps: { neverBundle: ["./kernel.wasm"], onlyBundle: INSIDE },
    copy: ["build/kernel.wasm", { from: "src/kernel.d.wasm.ts", rename: "kernel.d.ts" }],
  },
  {
    ...common,
    format: "cjs",
    // `require` gives the class itself, which a module with named exports beside it would not.
    entry: { ...LIBRARY, "compat/http-link-header": "src/compat/link-header.ts" },
    // scripts/bundle.mjs derives these types from the others, which saves a second run of the compiler.
    dts: false,
    // It is an ES module only, which Node cannot `require` before 20.19.
    deps: { alwaysBundle: ["modern-tar"], onlyBundle: ["modern-tar", ...INSIDE] },
  },
  // The command is built to start fast: CommonJS, minified, and in few files, none of them a package's.
  {
    ...common,
    format: "cjs",
    entry: { cli: "src/cli/start.ts", "cli/main": "src/cli/main.ts", "cli/worker": "src/node/threads/worker.ts" },
    dts: false,
    minify: true,
    outputOptions: {
      chunkFileNames: "cli/[name].cjs",
      codeSplitting: { groups: [{ name: "shared", tags: ["$initial"], minShareCount: 2 }] },
    },
    // Commander loads it for commands that are programs of their own. We have none, and it takes a tenth of the start.
    alias: { "node:child_process": "node:events" },
    deps: { alwaysBundle: IN_COMMAND, onlyBundle: [...IN_COMMAND, ...INSIDE] },
  },
]);
