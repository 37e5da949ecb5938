import { printable } from "./escape.ts";
import { type Paint, widthOf } from "./style.ts";

/** Two lines: the part of the value around `offset`, and a caret under that place. */
export function pointAt(value: string, offset: number, columns: number, paint: Paint): string {
  const room = Math.max(columns - 6, 20);
  const fit = (units: string[], width: number): string[] => {
    let used = 0;
    return units.map(printable).filter((unit) => {
      used += widthOf(unit);
      return used <= width;
    });
  };
  const earlier = [...value.slice(Math.max(0, offset - 2 * room), offset)].reverse();
  const later = [...value.slice(offset, offset + 2 * room)];
  const before = fit(earlier, Math.max(room >> 1, room - widthOf(printable(later.join("")))));
  const lead = (before.length < earlier.length ? "…" : "") + before.reverse().join("");
  const after = fit(later, room - widthOf(lead));
  const line = lead + after.join("") + (after.length < later.length ? "…" : "");
  return `  ${line}\n  ${" ".repeat(widthOf(lead))}${paint("red", "^")}\n`;
}
