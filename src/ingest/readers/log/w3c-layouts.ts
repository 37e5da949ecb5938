// The layouts of a W3C log's plainest lines. A line that fits one is read the same by `W3cFields`.

import type { Needs } from "../../record/needs.ts";
import { LINK_SLOT, MAX_RANK, NO_SLOT, TIME_SLOT } from "../../record/slot-numbers.ts";
import { hasMeaning, type Meaning, NO_MEANING } from "../../record/slots.ts";
import type { Layout, Step } from "./layout.ts";
import { IS_BLANK, IS_TIME } from "./trait-bits.ts";

interface Column {
  readonly name: string;
  readonly meaning: Meaning;
}

/** What may show another kind of line, or a quoted cell. */
const STOPS = '\t"<[{';

/** The stops of a run that holds only digits and these marks. */
function allButDigits(marks = ""): string {
  const ascii = String.fromCharCode(...Array(0x7f).keys());
  return [...ascii].filter((char) => !/\d/.test(char) && !marks.includes(char)).join("");
}

/** `isAfterTime` is for a cell that the kernel could take for a time zone. */
function stepsOf({ name, meaning: given }: Column, literal: string, separator: string, isAfterTime: boolean): Step[] {
  const meaning = given.slot === TIME_SLOT ? NO_MEANING : given;
  const step = { literal, meaning, isRequired: true };
  // The kernel reads on from the date into the time of day.
  if (name === "date")
    return [
      { ...step, stops: allButDigits("-"), meaning: { slot: TIME_SLOT, rank: 1 }, asked: IS_TIME, traits: IS_TIME },
    ];
  if (name === "time")
    return [
      { stops: allButDigits(), literal: ":", isRequired: true },
      { ...step, stops: allButDigits(":.") },
    ];
  if (name === "sc-status") return [{ ...step, stops: allButDigits() }];
  return [{ ...step, stops: STOPS + separator + (given.header ? "\\+" : "") + (isAfterTime ? "+-" : "") }];
}

/** `link` is the place of the Link field, or -1 if no name shows it. */
export function w3cLayouts(columns: readonly Column[], link: number, needs: Needs): Layout[] {
  const names = columns.map(({ name }) => name);
  const date = names.indexOf("date");
  const isClock = ({ name }: Column): boolean => name === "date" || name === "time";
  const hasOtherTime = columns.some((column) => !isClock(column) && column.meaning.slot === TIME_SLOT);
  const hasPlainTime = date >= 0 && names[date + 1] === "time" && !hasOtherTime && link !== date + 2;
  const isOdd = (column: Column, place: number): boolean =>
    names.indexOf(column.name) !== place ||
    (place === link
      ? hasMeaning(column.meaning) || isClock(column)
      : isClock(column) &&
        (column.meaning.header !== undefined || ![NO_SLOT, TIME_SLOT].includes(column.meaning.slot)));
  if (link < 0 || columns.some(isOdd) || (needs.time && !hasPlainTime)) return [];

  return (needs.time ? [" "] : [" ", "\t"]).map((separator) => {
    const steps = columns.flatMap((column, place): Step[] => {
      const literal = place < columns.length - 1 ? separator : "";
      if (place !== link) return stepsOf(column, literal, separator, needs.time && place === date + 2);
      const meaning = { slot: LINK_SLOT, rank: MAX_RANK };
      const stops = STOPS + separator;
      return [{ stops, literal, meaning, hasPlusSigns: true, isRequired: true, asked: IS_BLANK, traits: IS_BLANK }];
    });
    // A first word with a label shows another kind of log.
    steps[0].stops += "=:";
    return { steps, lines: "all" };
  });
}
