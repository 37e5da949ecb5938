// Runs before each file. The files of one worker share their modules, so it also undoes what an earlier one has set.

import fc from "fast-check";
import { afterAll, beforeEach, expect, vi } from "vitest";
import { init } from "../../src/index.ts";
import { portableHelpers, useByteHelpers } from "../../src/ingest/bytes.ts";
import { useNativeCodecs } from "../../src/ingest/codecs/native.ts";

// A fixed seed keeps runs alike. `npm run fuzz` explores the others.
fc.configureGlobal({ seed: 8288 });

useByteHelpers(portableHelpers);
useNativeCodecs(async () => undefined);

const engine = process.env.TEST_ENGINE;
await init({ engine });
beforeEach(async () => {
  expect((await init({ engine })).name).toBe(engine);
});

afterAll(async () => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
  // A test that loads the source anew does so to break something in it.
  if ((await import("../../src/index.ts")).init !== init) vi.resetModules();
});
