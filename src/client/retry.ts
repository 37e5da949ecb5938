// How long a throttled request has to wait.

const SECONDS = /^\d+(?:\.\d+)?$/;
/** GitHub's spelling, that of Okta and X, and that of the IETF's early drafts. */
const RATE_LIMIT_PREFIXES = ["x-ratelimit-", "x-rate-limit-", "ratelimit-"];
/** No limit lasts for decades, so a larger number is a Unix time: in seconds, or from 1e12 on in milliseconds. */
const FIRST_UNIX_SECONDS = 1e9;
const FIRST_UNIX_MILLISECONDS = 1e12;
/** A reset that seems to have passed has been rounded down, or the clocks differ. */
const MIN_RESET_WAIT_MS = 1000;

/** Shopify sends fractions, such as "2.0". */
const toMilliseconds = (seconds: string): number => Math.ceil(Number(seconds) * 1000);

/** The server's clock set the time, so the same clock measures the wait. */
const timeUntil = (time: number, headers: Headers): number => time - (parseHttpDate(headers.get("date")) ?? Date.now());

/** RFC 9110, section 10.2.3. */
function retryAfter(headers: Headers): number | undefined {
  const value = headers.get("retry-after")?.trim() ?? "";
  if (SECONDS.test(value)) return toMilliseconds(value);
  const until = parseHttpDate(value);
  return until === undefined ? undefined : Math.max(0, timeUntil(until, headers));
}

/** A reset is a number of seconds to wait, a Unix time, or a date. */
function resetDelay(value: string, headers: Headers): number | undefined {
  let until: number | undefined;
  if (SECONDS.test(value)) {
    if (Number(value) < FIRST_UNIX_SECONDS) return toMilliseconds(value);
    until = Number(value) < FIRST_UNIX_MILLISECONDS ? toMilliseconds(value) : Number(value);
  } else {
    until = /^\d{4}-\d\d-\d\dT.*(?:Z|[+-]\d\d:\d\d)$/.test(value) ? Date.parse(value) : parseHttpDate(value);
  }
  return until ? Math.max(MIN_RESET_WAIT_MS, timeUntil(until, headers)) : undefined;
}

/** The wait for a rate limit of which no requests remain. */
function rateLimitReset(headers: Headers): number | undefined {
  for (const prefix of RATE_LIMIT_PREFIXES) {
    if (!/^0+(?:\.0+)?$/.test(headers.get(`${prefix}remaining`)?.trim() ?? "")) continue;
    const reset = headers.get(`${prefix}reset-after`) ?? headers.get(`${prefix}reset`);
    const delay = resetDelay(reset?.trim() ?? "", headers);
    if (delay !== undefined) return delay;
  }
  return undefined;
}

/**
 * The wait that the IETF's `RateLimit` field asks for. It lists policies, as in `"hour";r=0;t=30, "day";r=9;t=800`, and
 * each one that is used up must reset. Its older form names one, as in `limit=9, remaining=0, reset=30`.
 */
function rateLimitField(headers: Headers): number | undefined {
  // A policy's name may hold any text.
  const value = (headers.get("ratelimit") ?? "").replace(/"(?:[^"\\]|\\.)*"?/g, "");
  const policies = /\bremaining=/.test(value) ? [value] : value.split(",");
  const delays = policies
    .filter((policy) => /\b(?:r|remaining)=0+(?![\d.])/.test(policy))
    .flatMap((policy) => resetDelay(/\b(?:t|reset)=([\d.]+)/.exec(policy)?.[1] ?? "", headers) ?? []);
  return delays.length > 0 ? Math.max(...delays) : undefined;
}

/** How many milliseconds a response asks us to wait before we ask again, if it does. GitHub throttles with 403. */
export function retryDelay({ status, headers }: Response): number | undefined {
  if (status !== 403 && status !== 429 && status !== 503) return undefined;
  return retryAfter(headers) ?? rateLimitField(headers) ?? rateLimitReset(headers);
}

/** `Date.parse` alone finds a date in almost anything, and reads the asctime form as local time. */
function parseHttpDate(text: string | null): number | undefined {
  if (!text || !/^[a-z]{3}.*\d\d:\d\d:\d\d/i.test(text)) return undefined;
  const time = Date.parse(/:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(time) ? undefined : time;
}

/** A longer timer would fire at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

export function sleep(milliseconds: number, signal: AbortSignal | null | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, milliseconds);
    signal?.addEventListener("abort", abort, { once: true });
  });
}
