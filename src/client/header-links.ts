import type { Links } from "../link/links.ts";
import { fromResponse, type ResponseOptions } from "../link/response.ts";
import { fieldLines } from "../link/response-headers.ts";

type HeaderReader = (response: object, options: ResponseOptions) => Links;

/** What reads the response's `Link` and `Link-Template` fields. Few have the second, so its parser loads on demand. */
export async function headerReader(response: object): Promise<HeaderReader> {
  if (fieldLines(response, "link-template").length === 0) return fromResponse;
  return (await import("./formats.ts")).headerLinks;
}
