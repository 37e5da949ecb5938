import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Lookahead } from "../../../src/ingest/chunks.ts";
import { findCodec } from "../../../src/ingest/codecs/index.ts";
import { useNativeCodecs } from "../../../src/ingest/codecs/native.ts";
import { streamSource } from "../../../src/ingest/source.ts";
import { onBothEngines, same, type Target } from "../target.ts";

const sample = (name) => readFileSync(`test/fixtures/compressed/${name}`);
const three = (ending) => ["a", "b", "c"].map((name) => sample(`${name}.${ending}`));

/** For each codec, the members that a file may be made of. It starts with the first. */
const MEMBERS = [
  () => [0, 1, 9].map((level) => gzipSync(readFileSync("examples/access.log"), { level })),
  () => three("zst"),
  () => [sample("a.zst"), sample("varied.zst")],
  () => three("xz"),
  () => three("bz2"),
  () => [
    Buffer.concat([Buffer.from("5d2a4d1800040000", "hex"), sample("dictionary")]),
    ...["a-dictionary.zst", "long-dictionary.zst"].map(sample),
  ],
];

function damage(random, member) {
  const at = random.below(member.length);
  if (random.oneIn(3)) return member.subarray(0, at);
  return Buffer.from(member).fill(random.below(256), at, Math.min(member.length, at + random.pick([0, 1, 1, 9])));
}

async function decode(head, chunks) {
  const decoder = await findCodec(head).load();
  let text = "";
  for await (const chunk of new Lookahead(streamSource(chunks).read()).decode(decoder)) {
    text += "cause" in chunk ? `[${chunk.cause}]` : Buffer.from(chunk).toString("latin1");
  }
  return text;
}

/** Files of damaged members: no codec throws, and neither the engine nor the chunks change the result. */
export const codecs: Target = {
  name: "codecs",
  inputs: 25,
  generate(random) {
    const members = random.pick(MEMBERS)();
    const bytes = Buffer.concat([members[0], ...random.list(1, 4, () => damage(random, random.pick(members)))]);
    return { bytes, chunks: random.chunks(bytes) };
  },
  async check({ bytes, chunks }) {
    useNativeCodecs(async () => undefined);
    const whole = await onBothEngines(() => decode(bytes, [bytes]));
    same(await decode(bytes, chunks), whole);
  },
};
