import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { extract } from "../../logs/pipeline.ts";
import { same, type Target } from "../target.ts";
import { wellFormed } from "../values.ts";

const example = (name) => () => readFileSync(`examples/${name}`, "latin1");
const SAMPLES = {
  har: example("session.har"),
  warc: example("crawl.warc"),
  arc: () => readFileSync("test/fixtures/files/arc.arc", "latin1"),
  headers: example("curl.txt"),
  csv: example("responses.csv"),
  access: example("access.log"),
  jsonl(random) {
    const entries = random.list(1, 4, () => ({ url: "https://e.com/", headers: { link: wellFormed(random) } }));
    return Buffer.from(JSON.stringify(entries, null, random.below(3))).toString("latin1");
  },
  linkset: (random) => Buffer.from(random.list(2, 6, () => wellFormed(random)).join(",\n")).toString("latin1"),
};
const NOISE = [
  ...'"\\{}[],:;<>\r\n\t 09\0\xe9',
  "\r\n\r\n",
  "WARC/1.1\r\n",
  "HTTP/1.1 200 OK\r\n",
  "Link: </n>; rel=n\r\n",
  "\\u00",
];

function damage(random, text) {
  const at = random.below(text.length + 1);
  const from = random.below(text.length);
  const added = random.pick(["", random.pick(NOISE), text.slice(from, from + random.below(300))]);
  return text.slice(0, at) + added + text.slice(at + random.pick([0, 1, 1, 30, 1e6]));
}

/** Damaged files of every container: no reader throws, and no chunk size changes the result. */
export const files: Target = {
  name: "files",
  inputs: 12,
  generate(random) {
    const format = random.pick(Object.keys(SAMPLES));
    let text = SAMPLES[format](random);
    for (let count = random.below(5); count > 0; count--) text = damage(random, text);
    let bytes = Buffer.from(text, "latin1");
    if (random.oneIn(8)) bytes = Buffer.from(damage(random, gzipSync(bytes).toString("latin1")), "latin1");
    const options = {
      format: random.oneIn(2) ? format.replace(/^arc/, "warc") : undefined,
      maxLength: random.pick([undefined, undefined, 200]),
    };
    return { bytes, options, chunkSize: 1 + random.below(random.pick([8, 64, 2000])) };
  },
  async check({ bytes, options, chunkSize }) {
    const read = async (size) => {
      const { rows, report } = await extract(bytes, { ...options, chunkSize: size });
      return { rows, report };
    };
    const whole = await read(1 << 18);
    same(await read(chunkSize), whole);
    return Math.max(whole.report.values, 1);
  },
};
