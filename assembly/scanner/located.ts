// What a log's locator found in one line.

import { LF } from "../bytes";

/** The verdict on a line without the field. The others are HOST_LINE, HOST_VALUES and UNKNOWN_KEY. */
export const SKIP = -1;

/** The line's line feed. */
export let lineEnd: usize = 0;
/** The end of the values at VALUES, and the length of the text at URL_TEXT. */
export let valuesEnd: usize = 0;
export let urlLength: usize = 0;

/** Where the field starts if it is on the tape already, and not at VALUES. Else 0. */
export let taped: usize = 0;

export function setTaped(at: usize): void {
  taped = at;
}

export function setLineEnd(at: usize): void {
  lineEnd = at;
}

export function setValuesEnd(at: usize): void {
  valuesEnd = at;
}

export function endValue(out: usize): void {
  store<u8>(out, LF);
  valuesEnd = out + 1;
}

export function setUrlLength(length: usize): void {
  urlLength = length;
}
