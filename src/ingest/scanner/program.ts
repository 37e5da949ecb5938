// Writes into the scanner's memory what it is to run: conditions, templates and layouts.

import { encoder } from "../../engine/text.ts";
import type { Condition } from "../conditions.ts";
import type { Field } from "../fields.ts";
import type { Layout, Step } from "./layout.ts";
import * as memory from "./memory.ts";

/** A row to fill in: each field follows a fixed text, and the last text has none after it. */
export interface Template {
  style: number;
  cells: { text: string; field?: Field }[];
}

/** Each has a bit in DROPPED_BY. */
const MAX_CONDITIONS = 28;

/** Returns where the first template starts, or nothing if it does not all fit. */
export function putCells(
  buffer: ArrayBuffer,
  conditions: readonly Condition[],
  templates: readonly Template[],
): number | undefined {
  const cells = templates.flatMap((template) => template.cells);
  const words = new Int32Array(buffer, memory.CELLS, memory.TEXT_SIZE / 4);
  if (conditions.length > MAX_CONDITIONS || (conditions.length + cells.length) * memory.CELL_WORDS > words.length)
    return undefined;
  let room = new Uint8Array(buffer, memory.CELL_TEXT, memory.TEXT_SIZE);
  let fits = true;
  const putText = (text = ""): [start: number, length: number] => {
    const start = room.byteOffset;
    const { read, written } = encoder.encodeInto(text, room);
    fits &&= read === text.length;
    room = room.subarray(written);
    return [start, written];
  };
  const flagsOf = (condition: Condition): number =>
    (condition.isNegated ? memory.NEGATED : 0) | (condition.passesIfAbsent ? memory.PASSES_IF_ABSENT : 0);
  words.set([
    ...conditions.flatMap((condition) => [
      flagsOf(condition),
      0,
      condition.field.cell ?? memory.NO_CELL,
      ...putText(condition.field.param),
    ]),
    ...cells.flatMap(({ text, field }) => [...putText(text), field?.cell ?? memory.NO_CELL, ...putText(field?.param)]),
  ]);
  return fits ? memory.CELLS + conditions.length * memory.CELL_WORDS * 4 : undefined;
}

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
export function encodeLayout({ steps: given, use }: Layout): Uint8Array | undefined {
  if (
    given.some(({ literal }) => /[^\t -;=-~]/.test(literal) || literal.length > memory.MAX_LITERAL * memory.MAX_STEPS)
  )
    return undefined;
  const steps = given.flatMap(split).filter(({ stops, literal }) => stops !== undefined || literal !== "");
  if (steps.length === 0 || steps.length > memory.MAX_STEPS) return undefined;
  const bytes = new Uint8Array(steps.length * memory.STEP_SIZE);
  const view = new DataView(bytes.buffer);
  for (const [index, { stops, literal, meaning, asked = 0, traits = 0, flags = 0 }] of steps.entries()) {
    const at = index * memory.STEP_SIZE;
    // A run does not stop before the first byte of the literal that it may not hold.
    const back = stops === undefined ? 0 : [...literal].findIndex((char) => stops.includes(char));
    if (back < 0 && index < steps.length - 1 && literal !== "") return undefined;
    if (stops !== undefined) bytes.set(allowedBy(stops), at + memory.STEP_ALLOWED);
    bytes.set(encoder.encode(literal), at + memory.STEP_LITERAL);
    bytes[at + memory.STEP_LENGTH] = literal.length;
    bytes[at + memory.STEP_BACK] = back < 0 ? literal.length : back;
    bytes[at + memory.STEP_SLOT] = meaning?.slot ?? memory.NO_SLOT;
    bytes[at + memory.STEP_RANK] = meaning?.rank ?? 0;
    bytes[at + memory.STEP_FLAGS] =
      flags | (index === 0 ? use : 0) | (index === steps.length - 1 ? memory.LAST_STEP : 0);
    view.setUint16(at + memory.STEP_ASKED, asked, true);
    view.setUint16(at + memory.STEP_TRAITS, traits, true);
  }
  return bytes;
}
