import { init } from "../../../src/index.ts";
import { ReportSink, report as reportKind } from "../../../src/ingest/sinks/report.ts";
import { audit, count, extract, lint, missing, run } from "../../logs/pipeline.ts";
import { logFile } from "../log-lines.ts";
import { same, type Target } from "../target.ts";
import { traffic } from "../traffic.ts";
import { anyValue, plainValue, wellFormed } from "../values.ts";

const BASES = [
  undefined,
  undefined,
  "https://b.example/c/d;p?q#f",
  "http://b.example",
  "https://b.example/a/./b/",
  "urn:a:b",
];
const FIELDS = [
  undefined,
  ["record", "anchor", "target", "file", "context"],
  ["record", "params", "url", "status"],
  ["record", "time", "day", "hour", "href.host", "url.host", "url.path"],
  ["record", "params.title", "params.as", "params.title*"],
  ["record", "request.method", "request.user-agent", "request.referer", "request.host", "request.link"],
  ["record", "response.link", "response.link.bytes", "link.source", "response.date", "response.status"],
];
const CONDITIONS = [
  "status=2xx",
  "status!=200",
  "status>=304",
  "as=font",
  "as!=font",
  "title~a",
  "href=*a*",
  "href.host!=e.com",
  "url.path=/",
  "url.host=h.example",
  "anchor",
  "rel!=next",
  "context~b",
  "request.method=GET",
  "request.user-agent~Bot",
  "response.link.bytes>40",
  "link.source=header",
];

/** Each gives all that a command would show. */
const COMMANDS = [
  async (bytes, options) => {
    const { bytes: rows, report, notices } = await extract(bytes, options);
    return { rows: rows.toString("latin1").split("\n"), report, notices };
  },
  async (bytes, { fields, ...options }) => {
    const { stats, report } = await count(bytes, { ...options, by: fields?.slice(1) });
    return { stats, report };
  },
  async (bytes, options) => {
    const { bytes: rows, report } = await missing(bytes, {
      ...options,
      rel: "next",
      fields: [
        "record",
        "url",
        "status",
        "time",
        "url.host",
        ...(options.fields ?? []).filter((name) => /^re[qs]/.test(name)),
      ],
    });
    return { rows: rows.toString("latin1").split("\n"), report };
  },
  async (bytes, options) => {
    const { findings, report } = await lint(bytes, options);
    return { findings, report };
  },
  async (bytes, options) => {
    const { result, report } = await run(bytes, new ReportSink(options.defaultRel), options);
    return { result: reportKind.merge([result]), report };
  },
  async (bytes, options) => {
    const { noted, findings, report } = await audit(bytes, options);
    return { noted, findings, report };
  },
];

async function onEachEngine(command, bytes, options, chunkSize) {
  await init({ engine: "js" });
  const expected = await COMMANDS[command](bytes, options);
  await init({ engine: "wasm" });
  same(await COMMANDS[command](bytes, { ...options, chunkSize }), expected);
}

/** Drops every line that the failure does not need. */
async function shrink(bytes, check) {
  let lines = bytes.toString("latin1").split("\n");
  const joined = (list) => Buffer.from(list.join("\n"), "latin1");
  for (let at = lines.length - 1; at >= 0; at--) {
    const fewer = lines.toSpliced(at, 1);
    await check(joined(fewer)).catch(() => {
      lines = fewer;
    });
  }
  await check(joined(lines)).catch((error) => {
    throw new Error(`${lines.map((line) => JSON.stringify(line)).join("\n")}\n${error.message}`);
  });
}

async function checkOrShrink(bytes, check) {
  await check(bytes).catch(async (error) => {
    await shrink(bytes, check);
    throw error;
  });
}

/** The scanner's rows, counts and records, in any chunks, against those of the TypeScript readers. */
export const logs: Target = {
  name: "logs",
  inputs: 30,
  generate(random) {
    const { logFormat, ...file } = logFile(random);
    const sometimes = (value) => (random.oneIn(4) ? value : undefined);
    return {
      ...file,
      chunkSize: random.pick([61, 1000, 1 << 18]),
      command: random.pick([0, 0, 0, 1, 1, 2, 2, 3, 4, 5]),
      options: {
        logFormat,
        base: random.pick(BASES),
        scheme: sometimes("https"),
        rel: sometimes(["NEXT", "https://e.com/rel"]),
        where: sometimes(random.list(1, 2, () => random.pick(CONDITIONS))),
        since: sometimes("2026-03-01"),
        field: random.oneIn(12) ? random.pick(["log", "message", "link", "json.link"]) : undefined,
        output: random.pick(["ndjson", "ndjson", "csv", "tsv", "parquet"]),
        fields: random.pick(FIELDS),
        defaultRel: sometimes("related"),
        maxLength: random.oneIn(8) ? 300 : undefined,
      },
    };
  },
  async check({ bytes, lines, chunkSize, command, options }) {
    const check = (input) => onEachEngine(command, input, options, chunkSize);
    await checkOrShrink(bytes, check);
    return lines;
  },
};

const HINTS = [
  "<https://A.example>; rel=preconnect",
  "<//a.example/>; rel=preconnect",
  "</a>; rel=preconnect",
  "<https://b.example/a>; rel=preload; as=style",
  "</a>; rel=preload; as=style",
  "<HTTP://a.example:80>; rel=dns-prefetch",
  "<//a.example>; rel=dns-prefetch",
  "</b/../a>; rel=up",
  "</a>; rel=UP",
  '<a>; rel="next up"',
  '<a>; rel="up index UP"',
  '</a>; rel="preconnect up"',
  "</a>; rel=up; a=1; b=2",
  '</a>; B="2"; rel=up; a=1',
  "</a>; rel=up; a=2",
  "</a>; rel=preload; as=style; title=a",
  "</%zz>; rel=up",
  "</a#b#c>; rel=up",
];

const [LINT, AUDIT] = [3, 5];

/** On Wasm, `lint` never sees the values that the kernel takes for clean. */
export const clean: Target = {
  name: "clean",
  inputs: 10,
  generate: (random) => ({
    values: random.list(100, 100, () =>
      random
        .list(1, 3, () =>
          random.pick([plainValue, wellFormed, anyValue, () => random.pick(HINTS), () => random.pick(HINTS)])(random),
        )
        .join(", "),
    ),
    base: random.pick(BASES),
  }),
  async check({ values, base }) {
    await onEachEngine(LINT, Buffer.from(values.join("\n")), { base, format: "lines" }, 1 << 18);
    return values.length;
  },
};

/** On Wasm, the audit gets only a digest of most responses. */
export const digests: Target = {
  name: "digests",
  inputs: 10,
  generate: (random) => ({
    lines: traffic(random, 200),
    options: {
      base: random.pick([undefined, undefined, undefined, "https://a.example/", "http://A.example:80/x"]),
      scheme: random.pick([undefined, undefined, "https", "http"]),
      rel: random.oneIn(6) ? ["next"] : undefined,
      where: random.oneIn(6) ? ["status=200"] : undefined,
      ignore: random.oneIn(6) ? ["canonical-conflict", "relative-canonical", "inner-target"] : undefined,
      limits: random.oneIn(3) ? { answers: 20, references: 40, pages: 3 } : undefined,
    },
  }),
  async check({ lines, options }) {
    const check = (input) => onEachEngine(AUDIT, input, options, 1 << 18);
    const bytes = Buffer.from(`${lines.join("\n")}\n`);
    await checkOrShrink(bytes, check);
    return lines.length;
  },
};
