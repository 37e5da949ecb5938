import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { portableCrc32 } from "../../../src/ingest/codecs/crc32.ts";
import { isOpen, loadInflater } from "../../../src/ingest/codecs/inflate.ts";
import { useNativeCodecs } from "../../../src/ingest/codecs/native.ts";
import { useNativeHelpers } from "../../../src/node/native.ts";
import { onBothEngines, same, type Target } from "../target.ts";

/** Runs, near and far repeats, and bytes of very uneven frequency, which get long codes. */
function content(random) {
  const bytes = Buffer.alloc(random.below(random.pick([20, 600, 600, 20_000, 20_000, 600_000])));
  const [spread, reach] = [random.pick([2, 30, 256]), random.pick([2, 20, 40_000])];
  for (let at = 0; at < bytes.length; ) {
    const distance = at > 0 && random.oneIn(4) ? 1 + random.below(Math.min(at, reach)) : 0;
    for (let count = 1 + random.below(random.oneIn(9) ? 600 : 12); count > 0 && at < bytes.length; count--, at++) {
      bytes[at] = distance ? bytes[at - distance] : random.below(1 + random.below(1 + random.below(spread)));
    }
  }
  return bytes;
}

async function inflateChunks(chunks) {
  const inflater = (await loadInflater())();
  inflater.reset();
  let [output, used] = ["", 0];
  for (const chunk of chunks) {
    if (!isOpen(inflater)) break;
    for await (const part of inflater.write(chunk)) output += Buffer.from(part).toString("latin1");
    used += chunk.length;
  }
  await inflater.end?.();
  const { size, crc, error, unused } = inflater;
  inflater.close();
  same([size, crc], [output.length, portableCrc32(Buffer.from(output, "latin1"), 0)]);
  return { output, error, used: unused === undefined ? undefined : used - unused };
}

function askZlib(bytes, finishFlush) {
  try {
    const { buffer, engine } = inflateRawSync(bytes, { finishFlush, info: true });
    return { output: buffer.toString("latin1"), used: engine.bytesWritten };
  } catch (error) {
    return { error: error.message };
  }
}

/** Sound, cut and changed deflate streams: every inflater of ours gives what node:zlib gives. */
export const inflate: Target = {
  name: "inflate",
  inputs: 60,
  generate(random) {
    const options = { level: random.below(10), strategy: random.below(5), memLevel: 1 + random.below(9) };
    let bytes = Buffer.concat([deflateRawSync(content(random), options), Buffer.alloc(random.below(3), 7)]);
    for (let count = random.pick([0, 1, 1, 2, 9]); count > 0; count--) {
      bytes[random.below(Math.min(bytes.length, random.pick([3, 70, 1e9])))] ^= 1 << random.below(8);
    }
    if (random.oneIn(4)) bytes = bytes.subarray(0, random.below(bytes.length));
    return { chunks: random.chunks(bytes), isNative: random.oneIn(2) };
  },
  async check({ chunks, isNative }) {
    if (isNative) useNativeHelpers();
    else useNativeCodecs(async () => undefined);
    const ours = await onBothEngines(() => inflateChunks(chunks));
    const bytes = Buffer.concat(chunks);
    same(await inflateChunks([bytes]), ours);
    const { output, error } = askZlib(bytes, constants.Z_SYNC_FLUSH);
    same(ours, { output: output ?? ours.output, error, used: askZlib(bytes, constants.Z_FINISH).used });
  },
};
