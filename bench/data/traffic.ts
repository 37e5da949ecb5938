// Traffic for `audit`. It keeps something for each URL, so unlike the other inputs these never repeat one.

import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type FileFormat, warcGzOf } from "./formats.ts";
import { Random } from "./random.ts";
import type { Sample } from "./samples.ts";

/** The first response preloads it, and the last one shows that it is gone. A run that does not say so is wrong. */
export const BROKEN_FONT = "/fonts/gone.woff2";

/** A head of about 12 KB, as a CMS writes it: some twenty links among scripts, styles and metadata. */
function head(url: URL, random: Random): string {
  const asset = (ending: string): string => `/assets/${random.word()}.${ending}?ver=${random.int(1, 9)}`;
  const code = (): string =>
    random.list(10, 60, () => `.${random.word()} > a { ${random.word()}: ${random.int(1, 99)}px }`).join("\n");
  return [
    `<html lang="en"><head><meta charset="utf-8"><title>${random.words(3, 8, " ")} &ndash; é</title>`,
    ...random.list(8, 24, () => `<meta property="og:${random.word()}" content="${random.words(2, 12, " ")}">`),
    `<link rel="canonical" href="${url.href}"><link rel="icon" href="/icon.svg" type="image/svg+xml">`,
    ...random.list(
      0,
      6,
      () => `<link rel="alternate" hreflang="de" href="${url.origin}/${random.word()}${url.pathname}">`,
    ),
    ...random.list(4, 20, () => `<link rel="stylesheet" id="${random.word()}" href="${asset("css")}" media="all">`),
    random.chance(0.25) ? `<link rel="preload" href="${asset("js")}" as="script">` : "",
    ...random.list(2, 10, () => `<script src="${asset("js")}"></script>`),
    ...random.list(2, 6, () => `<style>${code()}</style><script>${code()}</script>`),
    "</head><body>",
  ].join("\n");
}

/** The stored crawl, with a head on each page. */
export const crawl: FileFormat = warcGzOf(head);

/** Writes about `bytes` of records, counted before compression, and returns how many bytes that came to. */
export function writeTraffic(folder: string, format: FileFormat, samples: readonly Sample[], bytes: number): number {
  const random = new Random(8297);
  const renumbered = (value: string): string =>
    value.replace(/<[^>]*>/g, (target) => target.replace(/(?<=[=/])\d+\b(?!\.)/g, () => `${random.int(1, 99_999)}`));
  const file = openSync(join(folder, format.name), "w");
  const pending: Uint8Array[] = [];
  let length = 0;
  const write = (path: string, link: string | undefined, status = 200): void => {
    for (const text of [format.record({ url: new URL(path, "https://www.example.com"), link }, random)].flat()) {
      const record = status === 200 ? text : text.replace(/(?<=HTTP\/1\.1"? )200/, `${status}`);
      pending.push(format.pack?.(record) ?? Buffer.from(record));
      length += Buffer.byteLength(record);
    }
    if (pending.length > 1000) writeFileSync(file, Buffer.concat(pending.splice(0)));
  };
  try {
    write("/", `<${BROKEN_FONT}>; rel=preload; as=font; crossorigin`);
    for (let count = 0; length < bytes; count++) {
      const link = random.chance(1 / format.oneIn) ? renumbered(random.pick(samples).value) : undefined;
      write(`/${random.word()}/${random.word()}/${count}`, link);
      // The log's times are drawn at random, and the link must be as recent as the failure.
      if (count % 1000 === 0) write("/", `<${BROKEN_FONT}>; rel=preload; as=font; crossorigin`);
    }
    write(BROKEN_FONT, undefined, 404);
    writeFileSync(file, Buffer.concat(pending));
  } finally {
    closeSync(file);
  }
  return length;
}
