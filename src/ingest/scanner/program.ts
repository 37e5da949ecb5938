// Writes into the scanner's memory what it is to run: conditions, templates, wrappers and layouts.

import { encoder } from "../../engine/text.ts";
import { latin1 } from "../bytes.ts";
import type { Condition } from "../conditions.ts";
import { MIN_PART_LENGTH } from "../framing/partial-lines.ts";
import { allOf } from "../producers/index.ts";
import type { Layout, Step } from "../readers/log/layout.ts";
import { RAW_MESSAGE_SIGNS } from "../readers/log/signs.ts";
import type { Needs } from "../record/needs.ts";
import { NO_SLOT } from "../record/slot-numbers.ts";
import * as memory from "./memory.ts";
import { type KernelCell, kernelCell, type Template } from "./templates.ts";

/** Each has a bit in DROPPED_BY. */
const MAX_CONDITIONS = 28;

/** Returns where the first template starts, or nothing if it does not all fit. */
export function putCells(
  buffer: ArrayBuffer,
  conditions: readonly Condition[],
  templates: readonly Template[],
  needs: Needs,
): number | undefined {
  const words = new Int32Array(buffer, memory.CELLS, memory.TEXT_SIZE / 4);
  const texts = new Uint8Array(buffer, memory.CELL_TEXT, memory.TEXT_SIZE);
  let [wordCount, textLength] = [0, 0];
  let fits = conditions.length <= MAX_CONDITIONS;
  // Plain loops, since this runs for each of thousands of small files.
  const put = (first: number, second: number): void => {
    words[wordCount++] = first;
    words[wordCount++] = second;
  };
  const putText = (text = ""): void => {
    const { read, written } = text ? encoder.encodeInto(text, texts.subarray(textLength)) : { read: 0, written: 0 };
    fits &&= read === text.length;
    put(memory.CELL_TEXT + textLength, written);
    textLength += written;
  };
  const putCell = ({ kind, param }: KernelCell): void => {
    words[wordCount++] = kind;
    putText(param);
  };
  for (const { field, isNegated, passesIfAbsent } of conditions) {
    const cell = kernelCell(field, needs);
    if (!cell) return undefined;
    put((isNegated ? memory.NEGATED : 0) | (passesIfAbsent ? memory.PASSES_IF_ABSENT : 0), 0);
    putCell(cell);
  }
  for (const { cells } of templates) {
    for (const cell of cells) {
      putText(cell.text);
      putCell(cell);
    }
  }
  fits &&= wordCount <= words.length;
  return fits ? memory.CELLS + conditions.length * memory.CELL_WORDS * 4 : undefined;
}

/** Tells the kernel what shows the JSON wrappers of the table of producers. */
export function putWrappers(bytes: Uint8Array, registers: Int32Array): void {
  const view = new DataView(bytes.buffer);
  const envelopes = allOf("envelope");
  for (const [index, { start, end, tailLengths }] of envelopes.entries()) {
    const at = memory.ENVELOPES + index * memory.ENVELOPE_SIZE;
    bytes.set(encoder.encode(start.slice(0, 8)), at + memory.ENVELOPE_START);
    bytes.set(encoder.encode(`\\n${end}`.slice(0, 8)), at + memory.ENVELOPE_END);
    view.setInt32(at + memory.ENVELOPE_NEAREST, tailLengths[0] + 2, true);
    view.setInt32(at + memory.ENVELOPE_FARTHEST, tailLengths[1] + 2, true);
  }
  bytes.set(encoder.encode(RAW_MESSAGE_SIGNS.join("")), memory.RAW_SIGNS);
  registers[memory.ENVELOPE_COUNT] = envelopes.length;
  registers[memory.RAW_SIGN_COUNT] = RAW_MESSAGE_SIGNS.length;
  registers[memory.MIN_PART_SIZE] = MIN_PART_LENGTH;
}

const USES = {
  "with link": memory.FOR_SIGNED,
  "without link": memory.FOR_UNSIGNED,
  all: memory.FOR_SIGNED | memory.FOR_UNSIGNED,
};
const TRIMS = { dash: memory.TRIMS_DASH, port: memory.TRIMS_PORT };

const allowedBytes = new Map<string, Uint8Array>();

/** Printable ASCII and the tab, without the stops. */
function allowedBy(stops: string): Uint8Array {
  let table = allowedBytes.get(stops);
  if (!table) {
    table = new Uint8Array(16);
    for (let byte = 0x09; byte < 0x7f; byte = Math.max(byte + 1, 0x20)) {
      if (!stops.includes(String.fromCharCode(byte))) table[byte & 15] |= 1 << (byte >> 4);
    }
    allowedBytes.set(stops, table);
  }
  return table;
}

/** A literal that is too long for one step goes on in steps without a run. */
function split(step: Step): Step[] {
  const { literal } = step;
  if (literal.length <= memory.MAX_LITERAL) return [step];
  return [
    { ...step, literal: literal.slice(0, memory.MAX_LITERAL) },
    ...split({ literal: literal.slice(memory.MAX_LITERAL) }),
  ];
}

/** A layout's bytes, or nothing if the kernel cannot run it. */
function encodeLayout({ steps: given, lines }: Layout): Uint8Array | undefined {
  if (
    given.some(({ literal }) => /[^\t -;=-~]/.test(literal) || literal.length > memory.MAX_LITERAL * memory.MAX_STEPS)
  )
    return undefined;
  const steps = given.flatMap(split).filter(({ stops, literal }) => stops !== undefined || literal !== "");
  if (steps.length === 0 || steps.length > memory.MAX_STEPS) return undefined;
  const bytes = new Uint8Array(steps.length * memory.STEP_SIZE);
  const view = new DataView(bytes.buffer);
  for (const [index, step] of steps.entries()) {
    const { stops, literal, meaning, asked = 0, traits = 0, isRequired, hasPlusSigns, trims } = step;
    const at = index * memory.STEP_SIZE;
    // A run does not stop before the first byte of the literal that it may not hold.
    const back = stops === undefined ? 0 : [...literal].findIndex((char) => stops.includes(char));
    if (back < 0 && index < steps.length - 1 && literal !== "") return undefined;
    if (stops !== undefined) bytes.set(allowedBy(stops), at + memory.STEP_ALLOWED);
    bytes.set(encoder.encode(literal), at + memory.STEP_LITERAL);
    bytes[at + memory.STEP_LENGTH] = literal.length;
    bytes[at + memory.STEP_BACK] = back < 0 ? literal.length : back;
    bytes[at + memory.STEP_SLOT] = meaning?.slot ?? NO_SLOT;
    bytes[at + memory.STEP_RANK] = meaning?.rank ?? 0;
    bytes[at + memory.STEP_HEADER] = meaning?.header ?? 0;
    bytes[at + memory.STEP_FLAGS] =
      (isRequired ? memory.NOT_EMPTY : 0) |
      (hasPlusSigns ? memory.HAS_PLUS_SIGNS : 0) |
      (trims ? TRIMS[trims] : 0) |
      (index === 0 ? USES[lines] : 0) |
      (index === steps.length - 1 ? memory.LAST_STEP : 0);
    view.setUint16(at + memory.STEP_ASKED, asked, true);
    view.setUint16(at + memory.STEP_TRAITS, traits, true);
  }
  return bytes;
}

/** The layouts in the kernel. When it is full, the oldest makes room. */
export class LayoutStore {
  readonly #bytes: Uint8Array;
  readonly #registers: Int32Array;
  /** As byte strings. */
  #known: string[] = [];
  #added = 0;
  /** A wrapped line and the line around it come to the same layout. */
  #last: [layout: Layout, reason: string] | undefined;

  constructor(bytes: Uint8Array, registers: Int32Array) {
    this.#bytes = bytes;
    this.#registers = registers;
  }

  reset(layouts: readonly Layout[]): void {
    [this.#known, this.#added] = [[], 0];
    this.#registers[memory.LAYOUT_COUNT] = 0;
    this.#last = undefined;
    for (const layout of layouts) this.#add(layout);
  }

  /** Returns why the kernel could not read the line that this layout is from. */
  learn(layout: Layout): string {
    if (this.#last?.[0] !== layout) this.#last = [layout, this.#add(layout)];
    return this.#last[1];
  }

  #add(layout: Layout): string {
    const encoded = encodeLayout(layout);
    if (!encoded) return "a layout that the kernel cannot run";
    if (this.#known.includes(latin1(encoded))) return "unusual text in a known layout";
    const place = this.#added++ % memory.MAX_LAYOUTS;
    this.#known[place] = latin1(encoded);
    this.#bytes.set(encoded, memory.LAYOUTS + place * memory.LAYOUT_SIZE);
    this.#registers[memory.LAYOUT_COUNT] = this.#known.length;
    return "a new layout";
  }
}
