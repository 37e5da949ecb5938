// The table of producers. General code reads its rules from here, and names no producer.

import { COLLECTORS } from "./collectors.ts";
import type { Producer } from "./producer.ts";
import { RECORDERS } from "./recorders.ts";
import { LINK } from "./samples.ts";
import { SERVERS } from "./servers.ts";

/** What people call things in formats of their own. What the client asked for comes before what the server made of it. */
const USUAL_NAMES: Producer = {
  name: "the usual names",
  sample: `{"method":"GET","url":"https://shop.example/a","status":200,"link":"${LINK}"}`,
  keys: {
    url: "final_url url_effective effective_url request_url full_url url.full absolute_url http.url url target_uri",
    target: "request_uri original_url url.original http.target",
    path: "request_path request uri path url.path cs-uri-stem",
    query: "query_string url.query uri_query cs-uri-query args query",
    scheme: "request_scheme url.scheme http.scheme scheme x_forwarded_proto http_x_forwarded_proto",
    host: "request_host http_host authority url.domain cs-host host vhost server_name",
    port: "url.port",
    status:
      "http.response.status_code response_status response_code http.status_code status_code http_status sc-status status",
    time: "startedDateTime started_at start_time startTimeUnixNano time ts timestamp event_time datetime recorded_at",
    message: "log message msg line text textPayload payload raw event original event.original short_message",
    method: "request_method http.request.method http.method cs-method req_method method verb",
  },
  weakKeys: { time: "date" },
  urlKeys: {
    url: "full href original raw",
    path: "raw_path path pathname",
    query: "raw_query search query",
    scheme: "scheme protocol",
    host: "host domain hostname",
    port: "port",
  },
  headerPrefixes: {
    request: "req request req_header request_header request_headers http.request.header",
    response: "res resp response res_header resp_header response_header response_headers http.response.header",
  },
};

/** A producer's own name for a slot outranks the names of those after it. */
export const PRODUCERS: readonly Producer[] = [...SERVERS, ...RECORDERS, ...COLLECTORS, USUAL_NAMES];

/** What the producers say on one point, in their order. */
export function allOf<Point extends keyof Producer>(point: Point): NonNullable<Producer[Point]>[] {
  return PRODUCERS.flatMap((producer) => (producer[point] === undefined ? [] : [producer[point]]));
}
