// Faults that keep the whole field from its client.

import { encoder } from "../../engine/text.ts";
import { isHtmlType } from "../../html/page.ts";
import { isPaging } from "../response.ts";
import { normalize, originOf } from "../urls.ts";
import { neverInLogs, type ResponseRule } from "./rule.ts";

/** nginx's default `proxy_buffer_size` on most systems, which must hold a response's whole head. */
const PROXY_BUFFER = 4096;

export const notExposed: ResponseRule = {
  code: "not-exposed",
  severity: "error",
  reads: "response",
  fix: 'send "Access-Control-Expose-Headers: Link"; where credentials are allowed, "*" does not do',
  sample: [
    {
      headers: { "content-type": "application/json", "access-control-allow-origin": "*", link: "</?page=2>; rel=next" },
    },
  ],
  appliesTo: (link, { mayHaveHeader }) => isPaging(link) && mayHaveHeader("response.access-control-expose-headers"),
  check({ exchange: { headers, kind, method, status = 200 }, links, url }, report) {
    const allowed = headers.get("response.access-control-allow-origin");
    if (!allowed || method === "OPTIONS" || status < 200 || status >= 300) return;
    const exposed = headers.get("response.access-control-expose-headers");
    if (exposed === undefined && kind !== "message") return;
    const origin = headers.get("request.origin");
    const isSameOrigin = origin && url && originOf(normalize(origin)) === originOf(url);
    if (isSameOrigin || /^(?:same-origin|none)$/.test(headers.get("request.sec-fetch-site") ?? "")) return;
    // Many sites allow every origin on everything, pages too, which no script pages through.
    if (!origin && isHtmlType(headers.get("response.content-type"))) return;
    const names = (exposed ?? "")
      .toLowerCase()
      .split(",")
      .map((name) => name.trim());
    const hasCredentials = allowed !== "*" && headers.get("response.access-control-allow-credentials") === "true";
    if (names.includes("link") || (names.includes("*") && !hasCredentials)) return;
    const paging = links.filter((link) => !link.isInHtml && isPaging(link));
    const link = paging.find(({ rel }) => rel === "next") ?? paging[0];
    if (link) report(link, "is hidden from scripts of other origins, as the response does not expose Link");
  },
};

export const largeHead: ResponseRule = {
  code: "large-head",
  severity: "warning",
  reads: "response",
  fix: `send fewer links or shorter headers, or raise proxy_buffer_size: by default nginx answers 502 for a head over ${PROXY_BUFFER} bytes`,
  sample: [{ headers: { link: `</${"a".repeat(3000)}>; rel=next`, "set-cookie": `id=${"a".repeat(2000)}` } }],
  appliesTo: neverInLogs,
  check({ exchange: { values, headSize = 0 } }, report) {
    if (headSize <= PROXY_BUFFER || values.length === 0) return;
    const size = values.reduce((sum, value) => sum + encoder.encode(value).length, 0);
    // A larger field has lint's `large-field`.
    if (size <= PROXY_BUFFER) report(undefined, `the head has ${headSize} bytes, of which Link has ${size}`);
  },
};

export const nameInValue: ResponseRule = {
  code: "name-in-value",
  severity: "error",
  reads: "response",
  fix: 'set the header to the value alone, which starts with "<"',
  sample: [{ headers: { link: "Link: </?page=2>; rel=next" } }],
  appliesTo: neverInLogs,
  check({ exchange: { values, kind }, links }, report) {
    // A log, or a file of values, may have put the name there itself.
    if (kind !== "message" || !values.some((value) => /^\s*link\s*:/i.test(value))) return;
    const verdict = 'value that starts with "Link:", which clients cannot read';
    const link = links.find(({ isInHtml }) => !isInHtml);
    report(link, link ? `is in a ${verdict}` : `there is a ${verdict}`);
  },
};
