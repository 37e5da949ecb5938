import type { InitOptions } from "linkwire";
import type { Sample } from "../data/samples.ts";
import type { Reader, Side } from "./side.ts";

export type Engine = NonNullable<InitOptions["engine"]>;

/** The size of the chunks that a file stream gives. */
const CHUNK_BYTES = 65536;

async function start(engine: Engine): Promise<typeof import("linkwire")> {
  const linkwire = await import("linkwire");
  const { name, reason } = await linkwire.init({ engine });
  if (engine !== "js" && name !== "wasm") throw new Error(`Wasm did not load: ${reason}`);
  return linkwire;
}

export function asLines(samples: readonly Sample[]): Buffer {
  return Buffer.from(samples.map(({ value }) => `${value}\n`).join(""));
}

export async function load(engine: Engine): Promise<Reader> {
  const { parse } = await start(engine);
  return (value, base, emit) => {
    for (const { href, rel } of base === undefined ? parse(value) : parse(value, { base })) emit(href, rel);
  };
}

export function scanCounting(engine: Engine): Side {
  return async () => {
    await start(engine);
    const { scan } = await import("linkwire/bulk");
    return (samples) => {
      const bytes = asLines(samples);
      return (emit) => {
        let count = 0;
        scan(bytes, (link) => {
          if (link.relIs("next")) count++;
        });
        emit(`${count}`, "next");
      };
    };
  };
}

export function scanReading(engine: Engine): Side {
  return async () => {
    await start(engine);
    const { scan } = await import("linkwire/bulk");
    return (samples) => {
      const bytes = asLines(samples);
      return (emit) => void scan(bytes, (link) => emit(link.href, link.rel));
    };
  };
}

export function lines(engine: Engine): Side {
  return async () => {
    await start(engine);
    const { parseLines } = await import("linkwire/bulk");
    return (samples) => {
      const bytes = asLines(samples);
      const chunks: Uint8Array[] = [];
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) chunks.push(bytes.subarray(at, at + CHUNK_BYTES));
      return async (emit) => {
        for await (const batch of parseLines(chunks)) {
          for (const { links } of batch) for (const { href, rel } of links) emit(href, rel);
        }
      };
    };
  };
}

/** Writes parsed links, the plain objects that a server would make, or a collection made of those. */
export function write(from: "links" | "objects" | "collection"): Side {
  return async () => {
    const { format, Links, parse } = await start("auto");
    return (samples) => {
      const lists = samples.map(({ value }) => {
        const links = parse(value);
        if (from === "links") return links;
        const objects = links.all.map(({ href, rel, params }) => ({ href, rel, params: Object.fromEntries(params) }));
        return from === "objects" ? objects : Links.from(objects);
      });
      return (emit) => {
        for (const links of lists) emit(format(links), "");
      };
    };
  };
}
