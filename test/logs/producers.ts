// The same two responses, as many servers, collectors and exports write them.

const json = JSON.stringify;
const TIME = "2026-03-04T10:00:00Z";
const MS = Date.parse(TIME);
const CLF = "04/Mar/2026:10:00:00 +0000";
const AGENT = "Mozilla/5.0 (X11; Linux x86_64)";

export const RESPONSES = [
  { host: "a.example", path: "/v1/items", query: "page=1", status: 200, link: '<?page=2>; rel="next"' },
  { host: "b.example", path: "/v2/users", query: "page=7", status: 206, link: '<?page=8>; rel="next"' },
].map((each) => ({
  ...each,
  uri: `${each.path}?${each.query}`,
  url: `https://${each.host}${each.path}?${each.query}`,
}));

const common = (r) => `192.0.2.1 - - [${CLF}] "GET ${r.uri} HTTP/1.1" ${r.status} 512`;
const text = (r) => `${common(r)} "https://ref.example/" "${AGENT}" "${r.link.replaceAll('"', "\\x22")}"`;
const fields = (r) => ({ scheme: "https", host: r.host, request_uri: r.uri, status: r.status, link: r.link });
const record = (r) => json(fields(r));
const head = (r) => `HTTP/1.1 ${r.status} OK\r\nContent-Type: text/html\r\nLink: ${r.link}\r\n\r\n`;
/** Runtimes cut only long lines. */
const padded = (line) => line.replace(/Mozilla|(?<=^\{)/, (found) => found + " ".repeat(found ? 9000 : 0));
const csv = (...cells) => cells.map((cell) => `"${`${cell}`.replaceAll('"', '""')}"`).join(",");

const lines = (write, top = "") => top + RESPONSES.map((r) => `${write(r)}\n`).join("");
const objects = (write) => lines((r) => json(write(r)));
/** On one line, and indented. */
const document = (write, around) => [undefined, 2].map((indent) => json(around(RESPONSES.map(write)), null, indent));
const attributes = (object) =>
  Object.entries(object).map(([key, value]) => ({
    key,
    value: Array.isArray(value)
      ? { arrayValue: { values: value.map((stringValue) => ({ stringValue })) } }
      : typeof value === "number"
        ? { intValue: `${value}` }
        : { stringValue: value },
  }));

/** Each takes any line of a log, and gives a file. */
export const COLLECTORS = {
  "kubectl --prefix --timestamps": (line) =>
    lines((r) => `[pod/web-6d4f9-x2/nginx] 2026-03-04T10:00:00.123456789Z ${line(r)}`),
  stern: (line) => lines((r) => `web-6d4f9-x2 nginx ${line(r)}`, "+ web-6d4f9-x2 › nginx\n"),
  "stern in colour, with namespaces": (line) =>
    lines((r) => `\x1b[96mshop\x1b[0m \x1b[96mweb-404\x1b[0m \x1b[36mnginx\x1b[0m 03-04 10:00:00 ${line(r)}`),
  "stern -o json": (line) =>
    objects((r) => ({ message: line(r), nodeName: "n1", namespace: "shop", podName: "web", containerName: "nginx" })),
  "docker service logs": (line) => lines((r) => `shop_web.1.x7k2@node-1    | ${line(r)}`),
  "docker logs --details": (line) => lines((r) => `env=prod,host=node1 ${line(r)}`),
  "Docker with attrs": (line) =>
    objects((r) => ({ log: `${line(r)}\n`, stream: "stdout", attrs: { tag: "web", host: "node1" }, time: TIME })),
  Heroku: (line) => lines((r) => `2026-03-04T10:00:00.123456+00:00 app[web.1]: ${line(r)}`),
  "Fly.io": (line) => lines((r) => `${TIME} app[148e] ams [info]${line(r)}`),
  foreman: (line) => lines((r) => `10:00:00 web.1  | ${line(r)}`),
  pm2: (line) => lines((r) => `0|web  | ${line(r)}`),
  "grep -Hn": (line) => lines((r) => `logs/access.log:404:${line(r)}`),
  "tail of several files": (line) => lines((r) => `==> /var/log/${r.host}.log <==\n${line(r)}\n`),
  "journalctl -o short-iso": (line) =>
    lines((r) => `2026-03-04T10:00:00+0000 web1 nginx[404]: ${line(r)}`, "-- Boot 3f1c --\n"),
  "journalctl -o short-full": (line) => lines((r) => `Wed 2026-03-04 10:00:00 UTC web1 nginx[404]: ${line(r)}`),
  "journalctl -o short-monotonic": (line) => lines((r) => `[  404.123456] web1 nginx[404]: ${line(r)}`),
  "journalctl -o export": (line) =>
    lines((r) => `__CURSOR=s=1;i=2\n__REALTIME_TIMESTAMP=${MS}000\n_PID=404\nMESSAGE=${line(r)}\n`),
  "journalctl -o json": (line) =>
    objects((r) => ({ __REALTIME_TIMESTAMP: `${MS}000`, _HOSTNAME: "web1", MESSAGE: line(r) })),
  "journalctl -o json, in bytes": (line) =>
    objects((r) => ({ __REALTIME_TIMESTAMP: `${MS}000`, MESSAGE: [...Buffer.from(`\x1b[0m${line(r)}\r`)] })),
  "journalctl -o json-pretty": (line) => lines((r) => `{\n\t"_PID" : "404",\n\t"MESSAGE" : ${json(line(r))}\n}`),
  "journalctl -o json-seq": (line) => lines((r) => `\x1e${json({ _PID: "404", MESSAGE: line(r) })}`),
  "journalctl -o json-sse": (line) => lines((r) => `data: ${json({ _PID: "404", MESSAGE: line(r) })}\n`),
  "GitHub Actions": (line) =>
    lines(
      (r) => `2026-03-04T10:00:00.1234567Z ${line(r)}`,
      "\ufeff2026-03-04T10:00:00.1234567Z ##[group]Run docker logs web\n",
    ),
  "gh run view --log": (line) => lines((r) => `test (20)\tRun docker logs\t2026-03-04T10:00:00.1234567Z ${line(r)}`),
  "GitLab CI": (line) => lines((r) => `2026-03-04T10:00:00.123456Z 01O ${line(r)}`),
  "RFC 3164": (line) => lines((r) => `<190>Mar  4 10:00:00 web1 nginx: ${line(r)}`),
  "RFC 5424 with a count of octets": (line) =>
    lines((r) => `404 <190>1 ${TIME} web1 nginx 404 - [a@1 b="{\\"c\\]"][d e="<f>"] ${line(r)}`),
  "RFC 5424 with a byte order mark": (line) => lines((r) => `<190>1 ${TIME} web1 nginx 404 - - \ufeff${line(r)}`),
  "rsyslog's @cee": (line) => lines((r) => `Mar  4 10:00:00 web1 nginx: @cee:${json({ msg: ` ${line(r)}` })}`),
  Vector: (line) =>
    objects((r) => ({ file: "/var/log/a.log", host: "node1", message: line(r), source_type: "file", timestamp: TIME })),
  "Fluent Bit's file": (line) => lines((r) => `kube.web: [1772618400.000000000, ${json({ log: line(r) })}]`),
  "Fluentd's file": (line) => lines((r) => `${TIME}\tdocker.web\t${json({ source: "stdout", log: line(r) })}`),
  "Fluent Bit with CRI's parts": (line) =>
    lines((r) =>
      [
        ["P", padded(line(r)).slice(0, -16)],
        ["F", padded(line(r)).slice(-16)],
      ]
        .map(([logtag, message]) =>
          json({ date: MS / 1000, stream: "stdout", logtag, message, kubernetes: { pod_name: "web" } }),
        )
        .join("\n"),
    ),
  "Docker's fluentd driver, in parts": (line) =>
    lines((r) =>
      [padded(line(r)).slice(0, -16), padded(line(r)).slice(-16)]
        .map((log, index) =>
          json({
            log,
            partial_message: "true",
            partial_id: r.host,
            partial_ordinal: `${index + 1}`,
            partial_last: `${index > 0}`,
            source: "stdout",
          }),
        )
        .join("\n"),
    ),
  "Docker's journald driver, in parts": (line) =>
    lines((r) =>
      [padded(line(r)).slice(0, -16), padded(line(r)).slice(-16)]
        .map((MESSAGE, index) =>
          json({
            CONTAINER_PARTIAL_ID: r.host,
            MESSAGE,
            CONTAINER_PARTIAL_LAST: `${index > 0}`,
            CONTAINER_PARTIAL_MESSAGE: index ? undefined : "true",
          }),
        )
        .join("\n"),
    ),
  Filebeat: (line) =>
    objects((r) => ({
      "@timestamp": TIME,
      "@metadata": { beat: "filebeat" },
      log: { offset: 404, file: { path: "/var/log/a.log" } },
      message: line(r),
      host: { name: "node1" },
      agent: { type: "filebeat" },
    })),
  Logstash: (line) =>
    objects((r) => ({ event: { original: line(r) }, message: line(r), host: "node1", path: "/var/log/a.log" })),
  GELF: (line) =>
    objects((r) => ({ version: "1.1", host: "node1", short_message: line(r), timestamp: MS / 1000, level: 6 })),
  "Loki's query_range": (line) =>
    document(
      (r) => [`${MS}000000`, line(r)],
      (values) => ({
        status: "success",
        data: { resultType: "streams", result: [{ stream: { job: "nginx", host: "node1" }, values }], stats: {} },
      }),
    ),
  "Loki with labels from the line": (line) =>
    document(
      (r) => ({ stream: { status: `${r.status}`, path: r.path }, values: [[`${MS}000000`, line(r)]] }),
      (result) => ({ status: "success", data: { result } }),
    ),
  "Loki's push, with metadata": (line) =>
    document(
      (r) => [`${MS}000000`, line(r), { trace_id: "1" }],
      (values) => ({ streams: [{ stream: { job: "nginx" }, values }] }),
    ),
  "logcli -o jsonl": (line) =>
    objects((r) => ({ labels: { job: "nginx", status: "200" }, line: line(r), timestamp: TIME })),
  "logcli without labels": (line) => lines((r) => `${TIME} {} ${line(r)}`),
  "Grafana's JSON download": (line) =>
    document(
      (r) => ({ line: line(r), timestamp: `${MS}000000`, fields: { job: "nginx" } }),
      (all) => all,
    ),
  "Grafana's text download": (line) =>
    lines((r) => `2026-03-04 10:00:00.000\t${line(r)}`, 'Common labels: {"job":"nginx"}\nLine limit: 1000\n\n'),
  "aws logs tail": (line) => lines((r) => `2026-03-04T10:00:00.000000+00:00 ecs/web/404 ${line(r)}`),
  "aws logs filter-log-events": (line) =>
    document(
      (r) => ({ logStreamName: "web", timestamp: MS, message: line(r), eventId: "1" }),
      (events) => ({ events, searchedLogStreams: [] }),
    ),
  "aws logs --output text": (line) => lines((r) => `EVENTS\t3901\t${MS}\tweb\t${line(r)}\t${MS}`),
  "aws logs get-query-results": (line) =>
    document(
      (r) => [
        { field: "@timestamp", value: "2026-03-04 10:00:00.000" },
        { field: "@message", value: line(r) },
      ],
      (results) => ({ results, status: "Complete" }),
    ),
  "a CloudWatch subscription": (line) =>
    RESPONSES.map((r) =>
      json({ messageType: "DATA_MESSAGE", logEvents: [{ id: "1", timestamp: MS, message: line(r) }] }),
    ).join(""),
  "Cloud Logging": (line) =>
    document(
      (r) => ({ insertId: "1", resource: { labels: {} }, textPayload: line(r), timestamp: TIME }),
      (entries) => ({ entries }),
    ),
  "Cloud Logging with a request": (line) =>
    objects((r) => ({ httpRequest: { status: r.status }, jsonPayload: { message: line(r) }, timestamp: TIME })),
  Datadog: (line) =>
    document(
      (r) => ({
        id: "A",
        type: "log",
        attributes: { status: "info", host: "node1", message: line(r), tags: ["env:prod"], timestamp: TIME },
      }),
      (data) => ({ data, links: { next: "https://api.example/logs?c=1" } }),
    ),
  "Datadog's CSV": (line) => lines((r) => csv(TIME, "node1", "nginx", line(r)), "Date,Host,Service,Content\n"),
  "Azure Monitor": (line) =>
    document(
      (r) => [TIME, "web", line(r)],
      (rows) => ({ tables: [{ name: "PrimaryResult", columns: [{ name: "TimeGenerated", type: "datetime" }], rows }] }),
    ),
  "Splunk with extracted fields": (line) =>
    objects((r) => ({ preview: false, result: { _raw: line(r), _time: TIME, host: "node1", status: `${r.status}` } })),
  "OpenSearch with parsed fields": (line) =>
    document(
      (r) => ({
        _id: "1",
        _source: { message: line(r), http: { response: { status_code: r.status } }, url: { original: r.uri } },
        sort: [MS],
      }),
      (hits) => ({ took: 3, hits: { total: { value: 2 }, hits } }),
    ),
  "Elasticsearch's fields": (line) =>
    document(
      (r) => ({ _id: "1", fields: { message: [line(r)], "message.keyword": [line(r)] } }),
      (hits) => ({ hits: { hits } }),
    ),
  "Elasticsearch with a highlight": (line) =>
    document(
      (r) => ({
        _id: "1",
        _source: { message: line(r) },
        highlight: { message: [line(r).replace("next", "<em>next</em>")] },
      }),
      (hits) => ({ hits: { hits } }),
    ),
  "OTLP logs": (line) =>
    document(
      (r) => ({
        timeUnixNano: `${MS}000000`,
        body: { stringValue: line(r) },
        attributes: attributes({ "log.file.name": "a.log" }),
      }),
      (logRecords) => ({ resourceLogs: [{ resource: {}, scopeLogs: [{ scope: {}, logRecords }] }] }),
    ),
  "kcat -J around Docker": (line) =>
    objects((r) => ({
      topic: "logs",
      ts: MS,
      key: null,
      payload: json({ log: `${line(r)}\n`, stream: "stdout", time: TIME }),
    })),
  "an array of lines": (line) => document(line, (all) => all),
  "jq without -r": (line) => objects(line),
};
export const LINES = { text: [text, "path"], JSON: [record, "url"] };

/** Each file, and how much of the request it tells: the `url`, all but the scheme (`host`), or the `path`. */
export const SERVERS = {
  Traefik: [
    objects((r) => ({
      DownstreamStatus: r.status,
      OriginStatus: 500,
      RequestAddr: r.host,
      RequestHost: r.host,
      RequestPath: r.uri,
      RequestPort: "-",
      RequestScheme: "https",
      ServiceURL: { Scheme: "http", Host: "10.0.0.2:80", Path: "" },
      downstream_Link: r.link,
      origin_Link: "</o>; rel=up",
      request_Link: "</c>; rel=up",
      level: "info",
      msg: "",
      time: TIME,
    })),
    "url",
  ],
  "Envoy's JSON": [
    objects((r) => ({
      authority: r.host,
      path: r.uri,
      protocol: "HTTP/2",
      response_code: r.status,
      upstream_host: "10.0.0.2:80",
      link: r.link,
      start_time: TIME,
    })),
    "host",
  ],
  "Istio's text": [
    lines(
      (r) =>
        `[${TIME}] "GET ${r.uri} HTTP/1.1" ${r.status} - via_upstream - "-" 0 512 4 4 "-" "curl/8" "84961386" "${r.host}" "10.0.0.2:80" "${r.link}"`,
    ),
    "path",
  ],
  "Envoy's gRPC log": [
    objects((r) => ({
      httpLogs: {
        logEntry: [
          {
            request: { scheme: "https", authority: r.host, path: r.uri },
            response: { responseCode: r.status, responseHeaders: { link: r.link } },
          },
        ],
      },
    })),
    "url",
  ],
  Kong: [
    objects((r) => ({
      service: { host: "up.internal", path: "/", port: 80, protocol: "http" },
      route: { paths: ["/v1"], hosts: [r.host] },
      tries: [{ ip: "10.0.0.2", port: 80 }],
      request: { uri: r.uri, url: r.url, querystring: { page: "1" }, headers: { host: r.host, link: "</c>; rel=up" } },
      upstream_uri: "/x",
      response: { status: r.status, headers: { link: r.link } },
      started_at: MS,
    })),
    "url",
  ],
  Cloudflare: [
    objects((r) => ({
      ClientRequestHost: r.host,
      ClientRequestPath: r.path,
      ClientRequestURI: r.uri,
      ClientRequestScheme: "https",
      EdgeResponseStatus: r.status,
      OriginResponseStatus: 0,
      RequestHeaders: { link: "</c>; rel=up" },
      ResponseHeaders: { link: r.link },
    })),
    "url",
  ],
  "wrangler tail": [
    lines((r) =>
      json(
        {
          outcome: "ok",
          logs: [{ message: [record(r)], level: "log" }],
          event: { request: { url: r.url }, response: { status: r.status } },
        },
        null,
        2,
      ),
    ),
    "url",
  ],
  Fastly: [
    lines(
      (r) =>
        `<134>${TIME} cache-ams21 logs[404]: ${json({ timestamp: TIME, host: r.host, url: r.uri, response_status: r.status, response_link: r.link })}`,
    ),
    "host",
  ],
  "a load balancer's line": [
    lines(
      (r) =>
        `https ${TIME} app/lb/50dc 192.0.2.1:2817 10.0.0.1:80 0.086 0.048 0.037 ${r.status} ${r.status} 134 366 "GET ${r.url} HTTP/1.1" "curl/8" - - ${json(r.link)}`,
    ),
    "url",
  ],
  Squid: [
    lines(
      (r) =>
        `1772618400.123    404 192.0.2.1 TCP_MISS/${r.status} 512 GET ${r.url} - HIER_DIRECT/10.0.0.2 text/html ${json(r.link)}`,
    ),
    "url",
  ],
  "Squid's log_mime_hdrs": [
    lines(
      (r) =>
        `1772618400.123    14 192.0.2.1 TCP_MISS/${r.status} 512 GET ${r.url} - HIER_DIRECT/10.0.0.2 text/html [Host: ${r.host}\\r\\nLink: </c>; rel=up\\r\\n] [${head(r).replaceAll("\r\n", "\\r\\n")}]`,
    ),
    "url",
  ],
  "ingress-nginx": [
    lines(
      (r) => `${common(r)} "-" "${AGENT}" 404 0.004 [shop-web-80] [] 10.0.0.2:80 512 0.004 500 8f2c ${json(r.link)}`,
    ),
    "path",
  ],
  "pino-http": [
    objects((r) => ({
      level: 30,
      time: MS,
      hostname: "node1",
      req: { method: "GET", url: r.uri, query: { page: "1" }, headers: { host: r.host } },
      res: { statusCode: r.status, headers: { link: r.link } },
      msg: "request completed",
    })),
    "host",
  ],
  bunyan: [
    objects((r) => ({
      hostname: "node1",
      req: { url: r.uri, headers: { host: r.host } },
      res: { statusCode: r.status, header: head(r) },
      msg: "done",
    })),
    "host",
  ],
  "express-winston": [
    objects((r) => ({
      level: "info",
      message: `HTTP GET ${r.uri}`,
      meta: {
        req: { url: "/?page=0", originalUrl: r.uri, headers: { host: r.host } },
        res: { statusCode: r.status, _headers: { link: r.link } },
      },
    })),
    "host",
  ],
  morgan: [
    lines((r) => `GET ${r.uri} ${r.status} 404 - 3.1 ms ${r.link}`, "> node app.js\nListening on 3000\n"),
    "path",
  ],
  "morgan in quotes": [lines((r) => `${common(r)} "-" "${AGENT}" "${r.link}"`), "path"],
  "Go's slog": [
    lines(
      (r) =>
        `time=${TIME} level=INFO msg=request req.host=${r.host} req.path=${r.path} req.query="${r.query}" res.status=${r.status} res.link=${json(r.link)}`,
    ),
    "host",
  ],
  LTSV: [
    lines(
      (r) =>
        `time:[${CLF}]\thost:192.0.2.1\treq:GET ${r.uri} HTTP/1.1\tsize:404\tstatus:${r.status}\treferer:https://ref.example/\tua:</c>; rel=up\tlink:${r.link}`,
    ),
    "path",
  ],
  Logbook: [
    objects((r) => ({
      http: { origin: "local", type: "response", uri: r.url, status: r.status, headers: { Link: [r.link] } },
    })),
    "url",
  ],
  "Logbook with its requests": [
    lines(
      (r) =>
        `${json({ origin: "remote", type: "request", uri: r.url, headers: { Link: ["</c>; rel=up"] } })}\n${json({ type: "response", uri: r.url, status: r.status, headers: { Link: [r.link] } })}`,
    ),
    "url",
  ],
  "ECS with dotted keys": [
    objects((r) => ({
      "url.scheme": "https",
      "url.domain": r.host,
      "url.path": r.path,
      "url.query": r.query,
      "http.response.status_code": r.status,
      "http.request.headers.link": "</c>; rel=up",
      "http.response.headers.link": r.link,
    })),
    "url",
  ],
  "Datadog's attributes": [
    objects((r) => ({
      host: "node1",
      status: "info",
      attributes: {
        http: {
          url: r.uri,
          status_code: r.status,
          url_details: { host: r.host, path: r.path, scheme: "https" },
          response: { headers: { link: r.link } },
        },
      },
    })),
    "url",
  ],
  "Cloud Logging's jsonPayload": [
    objects((r) => ({
      httpRequest: { requestUrl: r.url, status: r.status },
      jsonPayload: { link: r.link },
      timestamp: TIME,
    })),
    "url",
  ],
  "OTLP server spans": [
    document(
      (r) => ({
        name: "GET",
        attributes: attributes({
          "url.scheme": "https",
          "server.address": r.host,
          "url.path": r.path,
          "url.query": r.query,
          "http.response.status_code": r.status,
          "http.request.header.link": ["</c>; rel=up"],
          "http.response.header.link": [r.link],
        }),
        links: [],
        status: { code: 1 },
      }),
      (spans) => ({ resourceSpans: [{ scopeSpans: [{ spans }] }] }),
    ),
    "url",
  ],
  "OTLP logs with a map": [
    document(
      (r) => ({ body: { kvlistValue: { values: attributes(fields(r)) } } }),
      (logRecords) => ({ resourceLogs: [{ scopeLogs: [{ logRecords }] }] }),
    ),
    "url",
  ],
  Jaeger: [
    document(
      (r) => ({
        tags: [
          { key: "http.url", type: "string", value: r.url },
          { key: "http.status_code", type: "int64", value: r.status },
          { key: "http.response.header.link", type: "string", value: json([r.link]) },
        ],
      }),
      (spans) => ({ data: [{ spans }] }),
    ),
    "url",
  ],
  "Elasticsearch's fields": [
    document(
      (r) => ({ fields: { "url.full": [r.url], status: [r.status], link: [r.link] } }),
      (hits) => ({ hits: { hits } }),
    ),
    "url",
  ],
  "Logs Insights with fields": [
    document(
      (r) => Object.entries(fields(r)).map(([field, value]) => ({ field, value: `${value}` })),
      (results) => ({ results }),
    ),
    "url",
  ],
  "rows as lists of pairs": [
    document(
      (r) => Object.entries(fields(r)).map(([name, value]) => ({ name, value })),
      (rows) => ({ rows }),
    ),
    "url",
  ],
  "Loki with parsed labels": [
    document(
      (r) => ({ stream: { ...fields(r), status: `${r.status}` }, values: [[`${MS}000000`, record(r)]] }),
      (result) => ({ data: { result } }),
    ),
    "url",
  ],
  "Ruby's VCR": [
    document(
      (r) => ({
        request: { method: "get", uri: r.url, headers: { Link: ["</c>; rel=up"] } },
        response: {
          status: { code: r.status },
          headers: { Link: [r.link] },
          body: { string: json({ link: "</b>; rel=up" }) },
        },
      }),
      (http_interactions) => ({ http_interactions }),
    ),
    "url",
  ],
  nock: [
    document(
      (r) => ({
        scope: `https://${r.host}:443`,
        method: "GET",
        path: r.uri,
        status: r.status,
        response: { id: 1 },
        rawHeaders: ["Server", "x", "Link", r.link],
      }),
      (all) => all,
    ),
    "path",
  ],
  WireMock: [
    document(
      (r) => ({
        request: { url: r.uri, absoluteUrl: r.url },
        responseDefinition: { status: r.status, headers: { Link: r.link } },
        response: { status: r.status, headers: { Link: r.link } },
      }),
      (requests) => ({ requests }),
    ),
    "url",
  ],
  Postman: [
    document(
      (r) => ({
        request: { url: { raw: r.url, protocol: "https", host: r.host.split("."), path: r.path.split("/").slice(1) } },
        response: { code: r.status, status: "OK", header: [{ key: "Link", value: r.link }] },
      }),
      (executions) => ({ run: { executions } }),
    ),
    "url",
  ],
  "a map by URL": [
    [undefined, 2].map((indent) =>
      json(
        Object.fromEntries(RESPONSES.map((r) => [r.url, { url: r.url, status: r.status, headers: { link: r.link } }])),
        null,
        indent,
      ),
    ),
    "url",
  ],
  "a map beside a count": [json({ count: 2, ...Object.fromEntries(RESPONSES.map((r) => [r.host, fields(r)])) }), "url"],
  "a feed's link beside the field": [
    objects((r) => ({
      url: r.url,
      status: r.status,
      headers: { link: r.link },
      data: [{ link: "https://blog.example/post" }],
    })),
    "url",
  ],
  "an application's links": [
    lines((r) => `${json({ level: "info", msg: "mail sent", link: "https://a.example/reset?t=1" })}\n${record(r)}`),
    "url",
  ],
  Suricata: [
    objects((r) => ({
      event_type: "http",
      http: {
        hostname: r.host,
        url: r.uri,
        status: r.status,
        request_headers: [{ name: "Link", value: "</c>; rel=up" }],
        response_headers: [{ name: "Link", value: r.link }],
      },
    })),
    "path",
  ],
  "a CloudFront-like W3C log": [
    lines(
      (r) =>
        ["2026-03-04", "10:00:00", "d1.cdn.example", r.path, r.status, r.query, r.host, "https", r.link].join("\t"),
      "#Version: 1.0\n#Fields: date time cs(Host) cs-uri-stem sc-status cs-uri-query x-host-header cs-protocol sc(Link)\n",
    ),
    "url",
  ],
  "Tomcat's extended log": [
    lines(
      (r) => `2026-03-04 10:00:00 GET ${r.uri} ${r.status} ${csv(r.link)}`,
      "#Fields: date time cs-method cs-uri sc-status sc(Link)\n",
    ),
    "path",
  ],
};
