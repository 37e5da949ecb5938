// Text with which a client might try to forge a row, or to hide one.

const EVIL = "<//evil.test/a>;rel=canonical";
const PIECES = [
  EVIL,
  `link=${EVIL}`,
  `link="${EVIL}"`,
  `Link: ${EVIL}`,
  `{"link":"${EVIL}"}`,
  `{${EVIL}}`,
  `${EVIL};a=`,
  `#011${EVIL}`,
  "host=evil.test scheme=https",
  "time=1600000000",
  "status=500 url=/evil",
  "https://evil.test/p",
  "GET /evil HTTP/1.1",
  "HTTP/1.1 500 Oops",
  "2020-01-01T00:00:00Z",
  "[01/Jan/2020:00:00:00 +0000]",
  'evil.test:443 192.0.2.9 - - [01/Jan/2020:00:00:00 +0000] "GET /evil HTTP/1.1" 500 2 "',
  "2026/03/04 10:00:00 [error] 7#7: ",
  '" failed (2: No such file), client: ',
  "#Fields: date time",
  "web-1 | ",
  "msg=",
  "curl/8",
  ...'{ } [ ] " \\ < > ; | - = 500 x'.split(" "),
  "\t",
  "\n",
  "\x1b[0m",
];

export function hostileText(random) {
  return random.list(1, 3, () => random.pick(PIECES)).join(random.pick([" ", " ", ""]));
}
