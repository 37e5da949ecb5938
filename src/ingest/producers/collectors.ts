// Container runtimes, shippers and stores, which wrap the lines of other programs.
// Of two prefixes that start alike, the longer comes first.

import type { Producer } from "./producer.ts";
import { ISO_TIME, LINE, LINK, QUOTED_LINE } from "./samples.ts";

const TIME = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?`;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const SYSLOG_TAG = String.raw`(?:[\w.:-]+ )?[\w./@-]+(?:\[\d+\])?:(?: |$)`;

export const COLLECTORS: readonly Producer[] = [
  {
    name: "syslog (RFC 5424)",
    sample: `<190>1 2026-03-04T10:00:00Z web1 nginx 812 - [origin ip="192.0.2.1"] ${LINE}`,
    prefix: String.raw`(?:\d+ )?<\d{1,3}>1(?: \S+){5} (?:-|(?:\[(?:[^\]"]|${QUOTED})*\])+)(?: (?:\xef\xbb\xbf)?|$)`,
  },
  {
    name: "syslog (RFC 3164) and journalctl",
    sample: `Mar  4 10:00:00 web1 nginx[812]: ${LINE}`,
    prefix: String.raw`(?:<\d{1,3}>)?[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d(?:\.\d+)? ${SYSLOG_TAG}`,
  },
  {
    name: "rsyslog",
    sample: `2026-03-04T10:00:00.123456+00:00 web1 nginx: ${LINE}`,
    prefix: String.raw`(?:<\d{1,3}>)?${TIME} (?=[\w.-]+ \w)${SYSLOG_TAG}`,
  },
  {
    name: "Kubernetes (CRI)",
    sample: `${ISO_TIME} stdout F ${LINE}`,
    prefix: `${TIME} std(?:out|err) F(?: |$)`,
  },
  {
    name: "Loki and logcli",
    sample: `2026-03-04T10:00:00Z {app="web", pod="web-0"} ${LINE}`,
    prefix: String.raw`(?:${TIME} )?\{(?:\w+=${QUOTED}(?:, ?)?)*\} +`,
    // A line stands under its time in nanoseconds.
    linePath: /\.\d{19}$/,
  },
  {
    name: "a time, as in CI logs and docker logs --timestamps",
    sample: `2026-03-04T10:00:01.1234567Z ${LINE}`,
    prefix: String.raw`(?:[^\t]{1,200}\t[^\t]{1,200}\t)?(?:${TIME}|\[${TIME}\])(?: |$)`,
  },
  { name: "docker compose", sample: `web-1   | ${LINE}`, prefix: String.raw`\w[\w.@-]* +\|(?: |$)` },
  { name: "docker build", sample: `#5 0.312 ${LINE}`, prefix: String.raw`#\d+ \d+\.\d+(?: |$)` },
  {
    name: "kubectl logs --prefix",
    sample: `[pod/web-6d4f9/web] ${LINE}`,
    prefix: String.raw`\[pod/[^\]\s]+\](?: |$)`,
  },
  {
    name: "Docker's json-file driver",
    sample: `{"log":${JSON.stringify(`${LINE}\n`)},"stream":"stdout","time":"${ISO_TIME}"}`,
    envelope: {
      start: '{"log":"',
      end: '","stream":"',
      tail: /^","stream":"(\w+)",(?:"attrs":\{.*\},)?"time":"[^"]*"\}\r?$/,
      tailLengths: [49, 60],
    },
  },
  {
    name: "Fluent Bit and Fluentd",
    sample: `{"stream":"stdout","logtag":"F","log":${QUOTED_LINE}}`,
    // They keep the tag of CRI, or the mark of Docker's fluentd driver.
    parts: {
      marks: { logtag: ["P", "F"], _p: ["P", "F"], partial_last: ["false", "true"] },
      textKeys: ["log", "message"],
      streamKeys: [
        "partial_id",
        "stream",
        "pod_name",
        "container_name",
        "docker_id",
        "container_id",
        "file",
        "filepath",
        "tag",
      ],
    },
  },
  {
    name: "OpenTelemetry",
    sample: `{"logRecords":[{"timeUnixNano":"1772618400000000000","body":{"stringValue":${QUOTED_LINE}}}]}`,
    slow: "a list of objects",
    weakKeys: { time: "timeUnixNano observedTimeUnixNano" },
    pairNames: { "server.address": "url.domain", "server.port": "url.port" },
    linePath: /(?:^|\.)body\.stringValue$|logRecords\.body$/,
  },
  {
    name: "journald",
    sample: `{"__REALTIME_TIMESTAMP":"1772618400000000","MESSAGE":${QUOTED_LINE}}`,
    weakKeys: { time: "_SOURCE_REALTIME_TIMESTAMP __REALTIME_TIMESTAMP" },
    rawMessage: { key: "MESSAGE", whenLeftOut: "journalctl left out a message of over 4096 bytes; give it --all" },
    parts: {
      marks: { CONTAINER_PARTIAL_LAST: ["false", "true"] },
      textKeys: ["MESSAGE"],
      streamKeys: ["CONTAINER_PARTIAL_ID"],
    },
  },
  {
    name: "Elasticsearch",
    sample: `{"_source":{"method":"GET","url":"https://shop.example/a","status":200,"link":"${LINK}"},"fields":{"link":["${LINK}"],"link.keyword":["${LINK}"]}}`,
    slow: "a repeated key",
    // The excerpts of a search.
    ignoredKeys: "highlight",
    copyKeys: /\.keyword$/,
    copyObject: { key: "fields", of: "_source" },
  },
];
