const STATS = {
  version: 1,
  records: 9,
  values: 6,
  links: 10,
  unread: 0,
  exact: true,
  maxError: {},
  params: {},
  problems: {},
};

export const finding = (more = {}) => ({
  code: "single-quotes",
  severity: "error",
  count: 3,
  first: "2026-03-02T01:30:00.000Z",
  last: "2026-03-02T03:00:00.000Z",
  example: {
    file: "a.log",
    record: 7,
    offset: 10,
    message: "single quotes around the value at offset 10; use double quotes",
    value: "</a>; rel='next', </b>; rel=up",
  },
  ...more,
});

export const reportData = ({ stats, ...more } = {}) => ({
  files: ["a.log"],
  stats: { ...STATS, rels: { up: 3, next: 7 }, hosts: { "e.com": 4 }, ...stats },
  hours: [
    ["2026-03-02T01", 4],
    ["2026-03-02T03", 6],
  ],
  targets: [["https://e.com/a", 4]],
  targetsError: 0,
  findings: [finding()],
  ...more,
});
