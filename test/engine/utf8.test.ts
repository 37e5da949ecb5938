// Without TextEncoder and TextDecoder, the portable code must give the same answers as they do.

import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import * as native from "../../src/engine/utf8.ts";

afterEach(() => vi.unstubAllGlobals());

function withoutCodecs(load) {
  vi.resetModules();
  vi.stubGlobal("TextEncoder", undefined);
  vi.stubGlobal("TextDecoder", undefined);
  return load();
}

test("any text is encoded alike, and any bytes are decoded alike", async () => {
  const portable = await withoutCodecs(() => import("../../src/engine/utf8.ts"));
  vi.unstubAllGlobals();
  expect(portable.encoder).not.toBeInstanceOf(TextEncoder);
  const unit = fc.oneof(fc.constantFrom("\ud800", "\ufeff", "\ufffd", "%", "\n"), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 3 }), fc.nat(2), (text, cut) => {
      const bytes = native.encoder.encode(text);
      expect(portable.encoder.encode(text)).toEqual(bytes);
      expect(portable.decodeUtf8(bytes.subarray(cut))).toBe(native.decodeUtf8(bytes.subarray(cut)));
    }),
    { numRuns: 500 },
  );
});

test("the main entry loads Wasm, parses and writes", async () => {
  const { init, parse } = await withoutCodecs(() => import("../../src/index.ts"));
  await init({ engine: process.env.TEST_ENGINE });
  expect(`${parse(Buffer.from('</é>; rel=up; title="ü"'))}`).toBe("</%C3%A9>; rel=\"up\"; title*=UTF-8''%C3%BC");
});
