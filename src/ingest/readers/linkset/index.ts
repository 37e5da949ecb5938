// A linkset or a Memento TimeMap: one document, which is one record, though a long one is handed over in parts.

import { skipSpace } from "../../../engine/grammar.ts";
import { decodeText } from "../../../engine/text.ts";
import { LinkDocumentError } from "../../../formats/errors.ts";
import { CONTROL, formatUnicodeParam, quote, toLinkValues } from "../../../formats/link-values.ts";
import { parseLinksetJson } from "../../../formats/linkset-json.ts";
import { LinksetCutter } from "../../../formats/parts.ts";
import { Losses } from "../../../formats/writer.ts";
import { percentEncode } from "../../../link/ext-value.ts";
import type { Link } from "../../../link/link.ts";
import { ByteBuffer } from "../../byte-buffer.ts";
import { deliver, type Format, type Reader, type ReaderOptions, type Recorder, tooLong } from "../../reader.ts";

const LINKSET_JSON = /^\s*\{\s*(?:"@context".*)?"linkset"\s*:\s*\[/s;

/** Whether nearly every line continues the one before, which a file of whole values never does. */
function hasContinuedLines(text: string): boolean {
  const lines = text.split("\n").filter((line) => line.trim());
  const continued = lines.slice(1).filter((line, index) => {
    const ending = lines[index].trimEnd().at(-1);
    const first = line.trimStart()[0];
    if (first === ";" || first === ",") return true;
    return first === "<" ? ending === "," : ending === ";" || /^[ \t]/.test(line);
  });
  return continued.length > 0 && continued.length >= (lines.length - 1) * 0.8;
}

/** Unlike `format`, this keeps text that is not ASCII as it is, so that a row shows what the JSON held. */
function toLinkValue(run: readonly Link[]): string {
  const [{ target, anchor, params }] = run;
  return [
    `<${percentEncode(target, /[\0-\x1f\x7f<>]+/g)}>;rel=${quote(run.map((link) => link.rel).join(" "))}`,
    anchor === undefined ? "" : `;anchor=${quote(percentEncode(anchor, /[\0-\x1f\x7f]+/g))}`,
    ...params.map(formatUnicodeParam),
  ].join("");
}

class LinksetReader implements Reader {
  records = 0;
  readonly #recorder: Recorder;
  readonly #options: ReaderOptions;
  readonly #cutter: LinksetCutter;
  #form: "unknown" | "text" | "json" | "lost" = "unknown";
  readonly #json = new ByteBuffer();
  #jsonLength = 0;
  #isContinued = false;

  constructor(recorder: Recorder, options: ReaderOptions) {
    this.#recorder = recorder;
    this.#options = options;
    const part = (text: string): void => this.#record(text);
    const skip = (offset: number): void => recorder.damage(1, tooLong(`the link at byte ${offset}`, options.maxLength));
    this.#cutter = new LinksetCutter({ part, tooLong: skip }, options.maxLength);
  }

  push(chunk: Uint8Array): void {
    if (this.#form === "unknown") {
      const first = chunk.find((byte) => byte > 0x20);
      if (first !== undefined) {
        this.#form = first === 0x7b || first === 0x5b ? "json" : "text";
        this.records = 1;
      }
    }
    if (this.#form === "unknown" || this.#form === "text") this.#cutter.push(chunk);
    if (this.#form !== "unknown" && this.#form !== "json") return;
    this.#jsonLength += chunk.length;
    if (this.#form === "unknown") return;
    if (this.#jsonLength <= this.#options.maxLength) this.#json.append(chunk);
    else {
      this.#recorder.damage(1, tooLong("the JSON linkset", this.#options.maxLength));
      this.gap();
    }
  }

  gap(): number {
    if (this.#form === "json") this.#form = "lost";
    else this.#cutter.gap();
    this.#json.drop();
    return 1;
  }

  end(): void {
    if (this.#form === "text") this.#cutter.end();
    if (this.#form !== "json") return;
    try {
      this.#readJson(this.#json.bytes);
    } catch (error) {
      if (!(error instanceof LinkDocumentError)) throw error;
      this.#recorder.damage(1, error.message);
    }
  }

  #readJson(bytes: Uint8Array): void {
    const { all, problems } = parseLinksetJson(bytes, { maxLength: this.#options.maxLength });
    const notes = new Set(problems.slice(0, 1).map(({ message }) => message));
    const lost = new Set<string>();
    const losses = new Losses("a row", {
      onLoss: ({ message }) => (message.endsWith("left out") ? lost : notes).add(message),
    });
    for (let at = 0; at < all.length; at += 256) {
      const runs = toLinkValues(all.slice(at, at + 256), {
        losses,
        anchorOf: (link) => link.anchor,
        needsStar: CONTROL,
      });
      if (runs.length > 0) this.#record(runs.map(toLinkValue).join(","));
    }
    for (const note of notes) this.#recorder.notice(note);
    for (const cause of lost) this.#recorder.damage(1, cause);
  }

  #record(value: string): void {
    deliver(this.#recorder, "document", 1, [value], { isContinued: this.#isContinued });
    this.#isContinued = true;
  }
}

export const linkset: Format = {
  name: "linkset",
  bid(head) {
    const text = decodeText(head);
    return LINKSET_JSON.test(text) || (text[skipSpace(text, 0)] === "<" && hasContinuedLines(text)) ? 75 : 0;
  },
  open: (recorder, options) => new LinksetReader(recorder, options),
};
