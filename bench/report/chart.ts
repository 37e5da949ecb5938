// The headline ratios as an SVG bar chart. It has its own background, so it reads on a dark page too.

import { type Result, rounded } from "./results.ts";

const WIDTH = 860;
const MARGIN = 24;
const BARS_LEFT = 310;
const BARS_WIDTH = WIDTH - BARS_LEFT - 80;
const TOP = 72;
const ROW_HEIGHT = 46;
const INK = "#1f2328";
const MUTED = "#59636e";
const BLUE = "#0969da";
const GREY = "#afb8c1";

function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

function label(x: number, y: number, text: string, size: number, fill: string, weight = 400): string {
  const plain = escapeXml(text.replaceAll("`", ""));
  return `<text x="${x.toFixed(1)}" y="${y}" font-size="${size}" font-weight="${weight}" fill="${fill}">${plain}</text>`;
}

function bar(y: number, width: number, height: number, fill: string): string {
  return `<rect x="${BARS_LEFT}" y="${y}" width="${width.toFixed(1)}" height="${height}" rx="2" fill="${fill}"/>`;
}

export function chart(results: readonly Result[], footnote: string): string {
  const scale = BARS_WIDTH / Math.max(1, ...results.map(({ figure }) => figure));
  const height = TOP + results.length * ROW_HEIGHT + 36;
  const rows = results.flatMap(({ headline, work, against, figure }, index) => {
    const y = TOP + index * ROW_HEIGHT;
    return [
      label(MARGIN, y + 14, headline ?? work, 14, INK, 600),
      label(MARGIN, y + 30, `against ${against}`, 12, MUTED),
      bar(y + 2, figure * scale, 18, BLUE),
      bar(y + 22, scale, 8, GREY),
      label(BARS_LEFT + figure * scale + 8, y + 16, `${rounded(figure)}×`, 14, INK, 600),
    ];
  });
  const description = results.map(({ headline, figure }) => `${headline}: ${rounded(figure)} times`).join("; ");
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, Helvetica, Arial, sans-serif">`,
    `<title>${escapeXml(description)}</title>`,
    `<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>`,
    label(MARGIN, 34, "How many times as fast is linkwire?", 18, INK, 600),
    label(
      MARGIN,
      54,
      "Side by side in one run, with commands on one core. The grey bar is the other side, at 1×.",
      12,
      MUTED,
    ),
    ...rows,
    label(MARGIN, height - 16, footnote, 11, MUTED),
    "</svg>\n",
  ].join("\n");
}
