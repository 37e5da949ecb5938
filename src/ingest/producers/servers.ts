// Servers, proxies and frameworks, which write a record for each response.

import type { Producer } from "./producer.ts";
import { COMMON, LINE, LINK } from "./samples.ts";

export const SERVERS: readonly Producer[] = [
  {
    name: "nginx",
    sample: `https shop.example ${LINE}`,
    logFormat:
      '$scheme $host $remote_addr - $remote_user [$time_local] "$request" $status $bytes_sent "$http_referer" "$http_user_agent" "$sent_http_link"',
    keys: { time: "msec time_iso8601 time_local" },
    headerPrefixes: { request: "http_", response: "sent_http_" },
    variables: {
      target: "$request $request_uri",
      path: "$uri $document_uri",
      query: "$args $query_string",
      scheme: "$scheme $http_x_forwarded_proto",
      host: "$http_host $host $server_name",
      status: "$status",
      time: "$msec $time_iso8601 $time_local",
      method: "$request_method",
    },
    // A line feed in a path that is not found cuts the line in two.
    errorLine: /^\d{4}\/\d\d\/\d\d [\d:]{8} \[\w+\] \d+#\d+: |^[^"]*(?<![\s=:\\])" failed \(\d+: [^)]*\), client: /,
    headerVariables: { request: /^\$http_(.+)/, response: /^\$sent_http_(.+)/ },
  },
  {
    name: "Apache and Varnish",
    sample: `shop.example:443 ${COMMON} "${LINK}"`,
    logFormat: '%v:%p %h %l %u %t "%r" %>s %b "%{Link}o"',
    variables: {
      target: "%r",
      path: "%U",
      query: "%q",
      scheme: "%{request_scheme}e %{request_scheme}x %{x-forwarded-proto}i",
      host: "%{host}i %V %v",
      status: "%s",
      time: "%t",
      method: "%m",
    },
    errorLine: /^\[\w{3} \w{3} [ \d]\d [\d:.]+ \d{4}\] \[[\w:]+\] \[(?:pid|client) /,
    headerVariables: { request: /^%\{(.+)\}i$/, response: /^%\{(.+)\}o$/ },
  },
  {
    name: "HAProxy",
    sample: `192.0.2.1:4711 [04/Mar/2026:10:00:00.123] web app/a 200 {${LINK}} "GET /a HTTP/1.1"`,
    logFormat: "%ci:%cp [%tr] %ft %b/%s %ST %hs %{+Q}r",
    // Its variables look like Apache's, and mean other things.
    variables: {
      target: "haproxy:%r haproxy:%HU haproxy:%[capture.req.uri] haproxy:%[url]",
      path: "haproxy:%HP haproxy:%HPO",
      query: "haproxy:%HQ",
      host: "haproxy:%[var(txn.host)] haproxy:%[req.hdr(host)]",
      status: "haproxy:%ST",
      // %t and %tr are in local time, and name no zone.
      time: "haproxy:%T haproxy:%Tl haproxy:%trg haproxy:%trl haproxy:%Ts haproxy:%t haproxy:%tr",
      method: "haproxy:%HM haproxy:%[capture.req.method]",
    },
    headerVariables: { request: /^haproxy:%\[req\.f?hdr\((.+)\)\]$/, response: /^haproxy:%\[res\.f?hdr\((.+)\)\]$/ },
  },
  {
    name: "IIS and other W3C logs",
    sample: `#Fields: cs-method cs-host cs-uri-stem sc-status sc(Link)\nGET shop.example /a 200 ${LINK.replace(" ", "+")}`,
    headerPrefixes: { request: "cs", response: "sc" },
    columns: {
      url: "cs-uri",
      path: "cs-uri-stem",
      query: "cs-uri-query",
      scheme: "cs-protocol",
      host: "x-host-header cs-host cs(host)",
      status: "sc-status",
      method: "cs-method",
    },
    headerVariables: { request: /^cs\((.+)\)$/, response: /^(?:sc|rs)(?:\(|-(?=content-))([^)]+)/ },
  },
  {
    name: "Caddy",
    sample: `{"request":{"method":"GET","host":"shop.example","uri":"/a","tls":{}},"status":200,"resp_headers":{"Link":["${LINK}"]}}`,
    schemeKeys: { plain: "resp_headers", tls: "tls" },
  },
  {
    name: "Traefik",
    sample: `{"DownstreamStatus":200,"RequestAddr":"shop.example","RequestMethod":"GET","RequestPath":"/a","RequestScheme":"https","downstream_Link":"${LINK}"}`,
    keys: { host: "RequestAddr", status: "DownstreamStatus", time: "StartUTC" },
    headerPrefixes: { response: "downstream_" },
  },
  {
    name: "Cloudflare",
    sample: `{"ClientRequestHost":"shop.example","ClientRequestMethod":"GET","ClientRequestScheme":"https","ClientRequestURI":"/a","EdgeResponseStatus":200,"ResponseHeaders":{"link":"${LINK}"}}`,
    keys: {
      target: "ClientRequestURI",
      path: "ClientRequestPath",
      scheme: "ClientRequestScheme",
      host: "ClientRequestHost",
      status: "EdgeResponseStatus",
      time: "EdgeStartTimestamp",
      method: "ClientRequestMethod",
    },
    headerPrefixes: { request: "ClientRequest", response: "EdgeResponse" },
  },
  {
    name: "CloudFront",
    sample: `{"timestamp(ms)":"1772618400000","cs-method":"GET","cs(Host)":"d1.cloudfront.example","cs-uri-stem":"/a","sc-status":"200","x-host-header":"shop.example","cs-protocol":"https","link":"${LINK}"}`,
    // cs(Host) is the distribution's own name.
    keys: { scheme: "cs-protocol", host: "x-host-header", time: "timestamp(ms)" },
  },
  {
    name: "Akamai DataStream 2",
    sample: `{"reqTimeSec":"1772618400.000","reqHost":"shop.example","reqMethod":"GET","reqPath":"a","queryStr":"-","statusCode":"200","link":"${LINK}"}`,
    slow: "an unusual URL, host or method",
    keys: { query: "queryStr", time: "reqTimeSec" },
    barePathKey: "reqPath",
    headerPrefixes: { response: "rsp" },
  },
  {
    name: "Express",
    sample: `{"req":{"method":"GET","url":"/","originalUrl":"/a"},"res":{"statusCode":200,"headers":{"link":"${LINK}"}}}`,
    // A router rewrites `url`.
    requestKeys: { url: "originalUrl" },
  },
];
