// Ordinary values, changed so that every one of them leaves a fast path.

import { Random } from "./random.ts";
import type { Sample } from "./samples.ts";

const TITLES = [
  "Nächste Seite",
  "Страница назад",
  "次のページ",
  "Résumé des données",
  "Επόμενη σελίδα",
  "الصفحة التالية",
];

/** These are faults that http-link-header also reads past, so that both sides write every row. */
const FAULTS: readonly ((value: string) => string)[] = [
  (value) => `${value};`,
  (value) => value.replace(/>\s*;/, ">;;"),
  (value) => value.replace(/>\s*;/, ">; media=(min-width: 40em);"),
];

function change(samples: readonly Sample[], edit: (value: string, random: Random) => string): Sample[] {
  const random = new Random(8187);
  return samples.map(({ value, url }) => ({ value: edit(value, random), url }));
}

function addToEachLink(samples: readonly Sample[], param: (random: Random) => string): Sample[] {
  return change(samples, (value, random) => value.replace(/>(?=\s*;)/g, () => `>; ${param(random)}`));
}

export function withRelativeTargets(samples: readonly Sample[]): Sample[] {
  return change(samples, (value, random) => {
    const start = random.pick(["/", "/", "/", "", "./", "../"]);
    return value.replace(/<https?:\/\/[^/>]*\/*/g, `<${start}`);
  });
}

export function withRawTitles(samples: readonly Sample[]): Sample[] {
  return addToEachLink(samples, (random) => `title="${random.pick(TITLES)}"`);
}

export function withEncodedTitles(samples: readonly Sample[]): Sample[] {
  return addToEachLink(samples, (random) => `title*=UTF-8''${encodeURIComponent(random.pick(TITLES))}`);
}

export function withEscapes(samples: readonly Sample[]): Sample[] {
  return addToEachLink(samples, (random) => `title="the \\"${random.word()}\\" \\\\ ${random.word()}"`);
}

export function withFaults(samples: readonly Sample[]): Sample[] {
  return change(samples, (value, random) => random.pick(FAULTS)(value));
}

/** Non-ASCII text without quotes. */
export function withRareFaults(samples: readonly Sample[]): Sample[] {
  return change(samples, (value) => `${value}; note=Über`);
}

function run(before: string, unit: string, after: string): (bytes: number) => string {
  return (bytes) => before + unit.repeat(Math.floor(bytes / unit.length)) + after;
}

/** Values of a given length on which a careless parser takes quadratic time. */
export const AWKWARD: Readonly<Record<string, (bytes: number) => string>> = {
  spaces: run("</a>; rel=next; title=a", " ", "b"),
  "`<`": run("</a>; rel=next, ", "<", ""),
  "`;`": run("</a>", ";", "rel=next"),
  "`\\`": run('</a>; rel=next; title="', "\\\\", '"'),
  quotes: run("</a>; rel=next; title=", '"', ""),
  "repeated parameters": run("", `</a>; rel=next${"; a=b".repeat(1000)}, `, ""),
  "too many parameters": run("</a>; rel=next", "; a=b", ", </b>; rel=prev"),
  "`../`": run("<", "a/../../", "b>; rel=next"),
};
