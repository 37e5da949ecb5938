// Gathers the licence notices that must travel with the code that we take from other packages.

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** Packages without a licence file, each with where the terms of the part that we take are found. */
const WITHOUT_FILE = new Map([["xz-decompress", "We take only its Wasm module, which has the notices below."]]);

const LICENCE_FILE = /^(?:licen[cs]e|copying|notice)\b/i;
const COMMENT = /^[ \t]*(?:\/\*.*?\*\/|(?:\/\/[^\n]*\n[ \t]*)+)/gms;
const NOTICE =
  /[Cc]opyright (?:\([Cc]\)|©|\d{4})|\([Cc]\) \d{4}|@license|\bMIT [Ll]icen[cs]e|Licen[cs]e(?:-Identifier)?: /;
const TERMS = /Permission (?:is hereby granted|to use)|Redistribution and use/;
const OTHER_LICENCE = /\b(?:Apache|BSD|ISC|[AL]?GPL|MPL)\b/g;

/** The terms of the MIT licence, which are also ours. */
function mitTerms() {
  const ours = readFileSync(new URL("../LICENSE", import.meta.url), "utf8");
  return ours.slice(ours.search(TERMS));
}

/**
 * The notices in a file's comments. They stand for code that a package has itself taken from elsewhere, and a minifier
 * drops them. Many name their licence and leave out its terms.
 * @param {string} file
 * @param {string} packageLicence
 */
function noticesIn(file, packageLicence) {
  if (file.endsWith(".wasm")) return [];
  const comments = readFileSync(file, "utf8").match(COMMENT) ?? [];
  return comments
    .filter((comment) => NOTICE.test(comment))
    .map((comment) => {
      if (TERMS.test(comment)) return comment;
      const missing = comment.match(OTHER_LICENCE)?.find((name) => !packageLicence.includes(name));
      if (missing) throw new Error(`${file} holds code under the ${missing} licence, whose terms its package lacks`);
      return /\bMIT\b/.test(comment) ? `${comment.trimEnd()}\n\n${mitTerms()}` : comment;
    });
}

/**
 * @param {string} folder A package.
 * @param {string[]} files Those of its files that are bundled.
 */
function section(folder, files) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const own = readdirSync(folder)
    .filter((file) => LICENCE_FILE.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8"));
  const licence = own.join("\n").trim() || WITHOUT_FILE.get(name);
  if (!licence) throw new Error(`${name} is bundled and has no licence file; see WITHOUT_FILE in scripts/notices.mjs`);
  const notices = new Set(files.flatMap((file) => noticesIn(file, `${license} ${licence}`)));
  return [`# ${name} ${version}`, licence, ...notices].map((part) => part.trim()).join("\n\n");
}

/**
 * The notices of every package that one of the files belongs to. Throws where one is missing.
 * @param {Iterable<string>} files
 */
export function gatherNotices(files) {
  /** @type {Map<string, string[]>} */
  const packages = new Map();
  for (const file of [...new Set(files)].sort()) {
    const folder = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
    if (folder) packages.set(folder, [...(packages.get(folder) ?? []), file]);
  }
  const sections = [...packages].map(([folder, files]) => section(folder, files));
  return `${["The files in this folder hold code from these packages.", ...sections].join("\n\n\n")}\n`;
}

/**
 * Writes NOTICES.txt for a bundle, and for the decoders that build-codecs.mjs has embedded in it.
 * @param {string} folder
 * @param {string[]} bundled The bundler's modules. Its own helpers are among them, and are no files.
 */
export function writeNotices(folder, bundled) {
  const embedded = JSON.parse(readFileSync("build/embedded.json", "utf8"));
  const files = [...bundled.filter(existsSync), ...embedded].map((file) => resolve(file));
  writeFileSync(join(folder, "NOTICES.txt"), gatherNotices(files));
}
