import { isTemplated } from "../formats/templated.ts";
import type { Link } from "../link/link.ts";
import { invalid } from "../link/link-init.ts";
import { Links } from "../link/links.ts";
import type { Query } from "../link/query.ts";
import { isAbsolute, withoutFragment } from "../link/resolve.ts";
import { readExcerpt, release } from "./bodies.ts";
import { HttpStatusError, LinkLoopError } from "./errors.ts";
import { headerReader } from "./header-links.ts";
import { httpOrigin, OriginRule, toUrl } from "./origins.ts";
import { type Answer, type Outgoing, prepare, type RequestOptions, send } from "./request.ts";
import { MAX_TIMER_MS, retryDelay, sleep } from "./retry.ts";

export interface PaginateOptions extends RequestOptions {
  /** The link to the following page. `"next"` by default. */
  rel?: Query | undefined;
  /** Ends, without an error, after this many pages. */
  maxPages?: number | undefined;
  /** How often one page is asked for again after it was throttled. 3 by default. */
  maxRetries?: number | undefined;
  /** A wait of more milliseconds is an error. One hour by default. */
  maxRetryDelay?: number | undefined;
  /** Also reads the links in each page's body, as `readLinks` does. */
  bodyLinks?: boolean | undefined;
}

export interface Page {
  /** Its body is freed when the next page is asked for, unless you have begun to read it. */
  response: Response;
  links: Links;
  /** The page's URL, after redirects. */
  url: string;
}

interface Patience {
  maxRetries: number;
  maxRetryDelay: number;
}

async function fetchPage(url: string, outgoing: Outgoing, rule: OriginRule, patience: Patience): Promise<Answer> {
  const { signal } = outgoing.init;
  for (let retries = 0; ; retries++) {
    const answer = await send(url, outgoing, rule);
    const { response } = answer;
    if (response.status < 300 || response.status === 304) return answer;
    const delay = retryDelay(response);
    let detail = "";
    if (delay !== undefined) {
      if (retries >= patience.maxRetries) detail = `, still after ${retries} retries (maxRetries)`;
      else if (delay > patience.maxRetryDelay)
        detail = ` and asks for a wait of ${delay} ms, which is over maxRetryDelay`;
      else {
        release(response);
        await sleep(delay, signal);
        // A POST that was answered with a redirect has been carried out, and must not be sent again.
        if (answer.init.method !== outgoing.init.method)
          [url, outgoing] = [answer.url, { ...outgoing, init: answer.init }];
        continue;
      }
    }
    const body = await readExcerpt(response);
    signal?.throwIfAborted();
    throw new HttpStatusError(answer.url, response, body, detail);
  }
}

/** One request of a walk. */
interface Step {
  url: string;
  init: Outgoing["init"];
}

/** What is sent, so that two spellings of a URL are one page, and two bodies for one URL are two. */
function pageKey({ url, init: { method, body, headers } }: Step): string {
  return JSON.stringify([withoutFragment(toUrl(url)?.href ?? url), method, typeof body === "string" && body, headers]);
}

/** The code that `bodyLinks` loads. */
type Formats = typeof import("./formats.ts");

function nextLink({ links, url }: Page, rel: Query, formats: Formats | undefined): Link | undefined {
  // A link that is anchored at something else says nothing about this page (RFC 8288, section 3.2).
  const own = links
    .getAll(rel)
    .filter(({ anchor, context }) => anchor === undefined || context === withoutFragment(url));
  // A header cannot hold a body, so where the JSON repeats its link, that one says more.
  const link = own.find((link) => link.href === own[0].href && formats?.describedMethod(link)) ?? own.at(0);
  // Sentry gives every page a `next`, and says whether anything is there.
  return link?.get("results") === "false" ? undefined : link;
}

/**
 * Fetches `url` and each following page, one at a time and only when asked for. Throws an
 * `HttpStatusError`, a `LinkLoopError` or a `CrossOriginError`, after yielding every page before it.
 */
export async function* paginate(start: string | URL, options: PaginateOptions = {}): AsyncGenerator<Page, void> {
  const { rel = "next", maxPages = Infinity, maxRetries = 3, maxRetryDelay = 3_600_000, bodyLinks, ...rest } = options;
  for (const [name, limit] of Object.entries({ maxPages, maxRetries, maxRetryDelay })) {
    if (typeof limit !== "number" || !(limit >= 0)) throw invalid(name, limit);
  }
  // A blank query fails before any request.
  Links.from([]).get(rel);
  const given = typeof start === "string" ? start : start?.href;
  const first = typeof given !== "string" || isAbsolute(given) ? given : toUrl(given, globalThis.location?.href)?.href;
  const home = httpOrigin(first);
  if (first === undefined || home === undefined) throw invalid("URL, which must be an absolute HTTP one", start);
  const rule = new OriginRule(home, rest);
  const { fetch, init: original } = prepare(rest);
  const patience = { maxRetries, maxRetryDelay: Math.min(maxRetryDelay, MAX_TIMER_MS) };
  const formats = bodyLinks ? await import("./formats.ts") : undefined;

  const seen = new Set<string>();
  const visit = (step: Step): void => {
    const key = pageKey(step);
    if (seen.has(key)) {
      throw new LinkLoopError(step.url, `the pages loop: ${JSON.stringify(step.url)} has been fetched already`);
    }
    seen.add(key);
  };
  let step: Step = { url: first, init: original };
  for (let count = 0; count < maxPages; count++) {
    step.url = rule.admit(step.url, "link");
    visit(step);
    const answer = await fetchPage(step.url, { fetch, init: step.init }, rule, patience);
    const { response, url } = answer;
    let link: Link | undefined;
    try {
      if (pageKey(answer) !== pageKey(step)) visit(answer);
      const place = { url, method: answer.init.method };
      const links = formats
        ? await formats.readLinks(response, undefined, place)
        : (await headerReader(response))(response, place);
      const page = { response, links, url };
      link = nextLink(page, rel, formats);
      yield page;
    } finally {
      release(response);
    }
    if (!link || count + 1 >= maxPages) return;
    step = {
      url: isTemplated(link) ? (await import("./formats.ts")).expand(link) : link.href,
      // Unless a link in the body says otherwise, a page is asked for as the last one was.
      init: formats?.describedPageRequest(link, response, original) ?? answer.init,
    };
  }
}
