// Times as logs write them. A time is a count of milliseconds since 1970, and one without a zone is taken as UTC.
// assembly/scanner/time.ts gives the same answers for Unix times and the first two forms.

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
const MONTH = `(?<name>${MONTHS.replace(/...(?!$)/g, "$&|")})`;
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?(?: ?(?<half>[AaPp])\.?[Mm]\b\.?)?`;
const OFFSET = String.raw`(?:(?:GMT|UTC)(?=[+-])|(?=[+-]\d[\d:]))(?<sign>[+-])(?<zoneHours>\d\d?)(?::?(?<zoneMinutes>\d\d))?(?!\d)`;
const ZONE = String.raw`(?: ?(?:${OFFSET}|(?<zone>[A-Z]{1,4}[TCK])(?![\w=])))?`;

/** Hours from UTC. Any other abbreviation, such as CST or IST, names several zones or is rare, and gives no time. */
const ZONES = new Map(
  Object.entries({
    ...{ UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, JST: 9, KST: 9 },
    ...{ EDT: -4, EST: -5, MDT: -6, MST: -7, PDT: -7, PST: -8, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  }),
);
/** In a text log, these may follow a time and are no zone. */
const OTHER_WORD = /^(?:GET|POST|PUT|OK|HIT|ALERT|CRIT|AUDIT|PANIC|START|TEST|HOST|REST|RPC|GRPC)$/;

/** Seconds, milliseconds, microseconds or nanoseconds, from 1973 to 2286. */
const UNIX_TIME = /^([1-9]\d{8}\d?(?:\d{3}){0,3})(?:\.(\d+))?$/;
const FORMS = [
  // ISO 8601, and the same with slashes.
  String.raw`(?<year>\d{4})[-/](?<month>\d\d)[-/](?<day>\d\d)[T \t]${CLOCK}`,
  // The common log format.
  String.raw`(?<day>\d\d)/${MONTH}/(?<year>\d{4})[: ]${CLOCK}`,
  // HTTP's dates, JavaScript's and C's asctime.
  String.raw`(?:\w{3,9}, )?(?<day>\d\d?)[ -]${MONTH}[ -](?<year>\d{4}) ${CLOCK}`,
  String.raw`(?:\w{3} )?${MONTH} (?<day>\d\d?),? (?<year>\d{4}),? ${CLOCK}`,
  String.raw`\w{3} ${MONTH} +(?<day>\d\d?) ${CLOCK} (?<year>\d{4})`,
  String.raw`(?<year>\d{4})[-/](?<month>\d\d)[-/](?<day>\d\d)$`,
  // Digits alone, as web archives write them.
  String.raw`(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)T?(?<hour>\d\d)(?<minute>\d\d)(?:(?<second>\d\d)\.?(?<fraction>\d{3})?)?(?!\d)`,
];
let patterns: RegExp[] | undefined;

/** Past this, a year has five digits. */
const END_OF_TIME = 253402300800000;

function fromUnixTime(whole: string, fraction = ""): number {
  const digits = 12 + (whole.length % 3);
  return Number((whole + fraction).padEnd(digits, "0").slice(0, digits));
}

function fromParts(parts: Record<string, string | undefined>): number | undefined {
  const number = (name: string): number => Number(parts[name] ?? 0);
  const month = parts.name ? MONTHS.indexOf(parts.name) / 3 : number("month") - 1;
  const day = Date.UTC(number("year"), month, number("day"));
  const isDate = number("year") >= 1970 && new Date(day).getUTCMonth() === month;
  const hour = parts.half ? (number("hour") % 12) + (/p/i.test(parts.half) ? 12 : 0) : number("hour");
  if (!isDate || number("hour") > 23 || number("minute") > 59 || number("second") > 60) return undefined;
  const named = parts.zone === undefined || OTHER_WORD.test(parts.zone) ? 0 : ZONES.get(parts.zone);
  if (named === undefined || number("zoneHours") > 23 || number("zoneMinutes") > 59) return undefined;
  const zone = named * 60 + (number("zoneHours") * 60 + number("zoneMinutes")) * (parts.sign === "-" ? -1 : 1);
  const seconds = (hour * 60 + number("minute") - zone) * 60 + number("second");
  const time = day + seconds * 1000 + Number(`${parts.fraction ?? ""}000`.slice(0, 3));
  return time >= 0 && time < END_OF_TIME ? time : undefined;
}

/** The time that the text starts with, perhaps after "[". A Unix time must be the whole text. */
export function parseTime(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const unix = UNIX_TIME.exec(text);
  // Twelve digits that start with 20 would be milliseconds in 1976.
  if (unix && !/^20\d{10}$/.test(text)) return fromUnixTime(unix[1], unix[2]);
  patterns ??= FORMS.map((form) => new RegExp(`^\\[?${form}${ZONE}`));
  for (const pattern of patterns) {
    const parts = pattern.exec(text)?.groups;
    if (parts) return fromParts(parts);
  }
  return undefined;
}

/** As in `2026-03-02T01:30:00.000Z`. */
export const formatTime = (time: number): string => new Date(time).toISOString();
