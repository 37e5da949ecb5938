// What node:zlib adds to the portable codecs.

import * as zlib from "node:zlib";
import { portableCrc32 } from "../../ingest/codecs/crc32.ts";
import type { NativeCodecs } from "../../ingest/codecs/native.ts";
import { brotli } from "./brotli.ts";
import { ZlibInflater } from "./inflate.ts";
import { type CreateZstd, NativeZstd } from "./zstd.ts";

/** Node has these from 20.15 and from 22.15 on. */
const crc32: typeof portableCrc32 = Reflect.get(zlib, "crc32") ?? portableCrc32;
const createZstd: CreateZstd | undefined = Reflect.get(zlib, "createZstdDecompress");

export const nativeCodecs: NativeCodecs = {
  brotli,
  crc32,
  speedUp: (portable) => new ZlibInflater(portable, crc32),
  openZstd: createZstd && (() => new NativeZstd(createZstd)),
};
