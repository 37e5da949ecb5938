// Keeps text from a header as text, wherever it is written.

const hex = (char: string, digits: number): string => char.charCodeAt(0).toString(16).padStart(digits, "0");

/** Controls, line separators and direction codes. */
const ACTIVE = /[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** Escapes what `JSON.stringify` leaves raw but a terminal or a line reader would act on. */
export function hardenJson(json: string): string {
  return json.replace(ACTIVE, (char) => `\\u${hex(char, 4)}`);
}

export function jsonString(text: string): string {
  return /[^ !#-[\]-~]/.test(text) ? hardenJson(JSON.stringify(text)) : `"${text}"`;
}

/** Spells out control and direction codes, so that text from a file cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(ACTIVE, (char) => (char < "\u0100" ? `\\x${hex(char, 2)}` : `\\u${hex(char, 4)}`));
}

/** A cell that no spreadsheet takes for a formula, even after it trims spaces or removes quotes. */
export function tsvCell(text: string): string {
  const cell = printable(text);
  // A lone "-", the name of standard input, is no formula.
  return cell !== "-" && /^[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20]|^"/.test(cell) ? `'${cell}` : cell;
}

export function csvCell(text: string): string {
  if (/^[\w/][!#-+\--:<-~]*$/.test(text)) return text;
  const cell = tsvCell(text);
  // A spreadsheet may split at semicolons too.
  return /[",;]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
