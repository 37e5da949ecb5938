// Each filter has a bit in an outcome. The kernel shares this file, so it has only integers.

export const SINCE_BIT = 0;
export const UNTIL_BIT = 1;
/** And so on for each condition. */
export const FIRST_CONDITION_BIT = 2;
