// Times as logs write them. A time is a count of milliseconds since 1970, and one without a zone is taken as UTC.
// assembly/scanner/time.ts gives the same answers for the first three forms.

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
const MONTH = `(?<name>${MONTHS.replace(/...(?!$)/g, "$&|")})`;
const CLOCK = String.raw`(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?`;
const ZONE = String.raw`(?: ?(?<sign>[+-])(?<zoneHours>\d\d)(?::?(?<zoneMinutes>\d\d))?(?!\d))?`;

const UNIX_TIME = /^([1-9]\d{8,18})(?:\.(\d+))?$/;
const FORMS = [
  // ISO 8601, and nginx's and Go's form with slashes.
  String.raw`(?<year>\d{4})[-/](?<month>\d\d)[-/](?<day>\d\d)[T \t]${CLOCK}`,
  // The common log format.
  String.raw`(?<day>\d\d)/${MONTH}/(?<year>\d{4})[: ]${CLOCK}`,
  // HTTP's dates, and C's asctime.
  String.raw`(?:\w{3,9}, )?(?<day>\d\d?)[ -]${MONTH}[ -](?<year>\d{4}) ${CLOCK}`,
  String.raw`\w{3} ${MONTH} +(?<day>\d\d?) ${CLOCK} (?<year>\d{4})`,
  String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)$`,
];
let patterns: RegExp[] | undefined;

/** Past this, a year has five digits. */
const END_OF_TIME = 253402300800000;

/** Seconds, milliseconds, microseconds or nanoseconds: each unit gives a date of our era for three lengths. */
function fromUnixTime(whole: string, fraction = ""): number {
  const digits = whole.length < 12 ? whole.length + 3 : 12 + (whole.length % 3);
  return Number((whole + fraction).padEnd(digits, "0").slice(0, digits));
}

function fromParts(parts: Record<string, string | undefined>): number | undefined {
  const number = (name: string): number => Number(parts[name] ?? 0);
  const month = parts.name ? MONTHS.indexOf(parts.name) / 3 : number("month") - 1;
  const day = Date.UTC(number("year"), month, number("day"));
  const isDate = number("year") >= 1970 && new Date(day).getUTCMonth() === month;
  if (!isDate || number("hour") > 23 || number("minute") > 59 || number("second") > 60) return undefined;
  const zone = (number("zoneHours") * 60 + number("zoneMinutes")) * (parts.sign === "-" ? -1 : 1);
  const seconds = (number("hour") * 60 + number("minute") - zone) * 60 + number("second");
  const time = day + seconds * 1000 + Number(`${parts.fraction ?? ""}000`.slice(0, 3));
  return time >= 0 && time < END_OF_TIME ? time : undefined;
}

/** The time that the text starts with, perhaps after "[". A Unix time must be the whole text. */
export function parseTime(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const unix = UNIX_TIME.exec(text);
  if (unix) return fromUnixTime(unix[1], unix[2]);
  patterns ??= FORMS.map((form) => new RegExp(`^\\[?${form}${ZONE}`));
  for (const pattern of patterns) {
    const parts = pattern.exec(text)?.groups;
    if (parts) return fromParts(parts);
  }
  return undefined;
}

/** As in `2026-03-02T01:30:00.000Z`. */
export const formatTime = (time: number): string => new Date(time).toISOString();
