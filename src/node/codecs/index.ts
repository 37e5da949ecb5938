// What node:zlib adds to the portable codecs.

import * as zlib from "node:zlib";
import { portableCrc32 } from "../../ingest/codecs/crc32.ts";
import type { NativeCodecs } from "../../ingest/codecs/native.ts";
import { brotli, startOfBrotli } from "./brotli.ts";
import { ZlibInflater } from "./inflate.ts";

/** Node has it from 20.15 on. */
const crc32: typeof portableCrc32 = Reflect.get(zlib, "crc32") ?? portableCrc32;

export const nativeCodecs: NativeCodecs = {
  brotli,
  startOfBrotli,
  crc32,
  speedUp: (portable) => new ZlibInflater(portable, crc32),
};
