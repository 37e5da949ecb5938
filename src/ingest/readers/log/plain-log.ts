// The combined log format with the Link field last, and nothing in any other field that could be taken for it or for a URL.

const START = /[\w.:-]+ - [\w-]+ \[\d\d\/\w{3}\/\d{4}:[\d:]+ [+-]\d+\] "[A-Z]+ \/[ !#-;=-[\]-~]*" \d{3} \d+/;
const REFERER = /"(?:-|https?:\/\/[!#-:=-[\]-~]*)"/;
const USER_AGENT = /"(?!http|\{)[ !#-;>-[\]-~]*"/;
const LINK = /"(?:-|<[!#-;=?-[\]-~]*>;[ !#-[\]-~]*(?:\\[ -~][ !#-[\]-~]*)*)"/;
const LINE = new RegExp(`${[START, REFERER, USER_AGENT, LINK].map(({ source }) => source).join(" ")}\\r?\\n`, "y");

/** Whether every line is of that kind. What `Columns` could learn from them would change how none of them is read. */
export function isPlainLog(text: string): boolean {
  LINE.lastIndex = 0;
  while (LINE.test(text)) if (LINE.lastIndex === text.length) return true;
  return false;
}
