import { defineConfig } from "vitest/config";

// Nothing here is timed; the limit only keeps a hung test from holding up the run.
const testTimeout = 120_000;

const common = {
  testTimeout,
  // Loading and compiling the source anew for each file would take longer than most files' tests.
  isolate: false,
  tags: [
    { name: "sweep", description: "A long run over generated input, which `npm test` leaves to `npm run test:sweeps`" },
  ],
};

export default defineConfig({
  test: {
    // By default one core is left to the main process, which has little to do.
    maxWorkers: "100%",
    tags: common.tags,
    projects: [
      ...["wasm", "js"].map((engine) => ({
        test: {
          name: engine,
          include: ["test/**/*.test.ts"],
          exclude: ["test/process/**", "test/integration/**"],
          setupFiles: ["test/support/engine.ts"],
          env: { TEST_ENGINE: engine },
          ...common,
        },
      })),
      // These start the built package, and choose the engine themselves.
      { test: { name: "process", include: ["test/process/**/*.test.ts"], ...common } },
    ],
  },
});
