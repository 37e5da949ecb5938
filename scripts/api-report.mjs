// Lists the public API of the built package, one name on each line, in docs/api-report.txt.
// With --print it writes the list to standard output instead, for test/process/api-report.test.ts.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";

const REPORT = "docs/api-report.txt";
const ROWS = "src/ingest/fields.ts";

const paths = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports);
const entries = paths
  .filter((path) => !/\.(?:wasm|json)$/.test(path))
  .map((path) => ({ name: `linkwire${path.slice(1)}`, file: `dist/${path.slice(2) || "index"}.d.ts` }));
const program = ts.createProgram([...entries.map(({ file }) => file), ROWS], {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  strict: true,
  types: [],
});
const checker = program.getTypeChecker();

/** @param {string} file */
function exportsOf(file) {
  const source = program.getSourceFile(file);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${file} is missing; run npm run build`);
  return checker.getExportsOfModule(module);
}

/**
 * The members that we declare, without those of `Error` or `RequestInit`, say.
 * @param {ts.Type} type
 * @returns {string[]}
 */
function membersOf(type) {
  if (type.isUnion()) return type.types.flatMap(membersOf);
  /** @param {ts.Declaration} node */
  const isPublic = (node) =>
    resolve(node.getSourceFile().fileName).startsWith(resolve("dist")) &&
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  return type
    .getProperties()
    .filter((member) => member.declarations?.some(isPublic))
    .map((member) => checker.symbolToString(member))
    .filter((name) => !name.startsWith("#"));
}

/** @param {ts.Type} type */
const literalsOf = (type) =>
  (type.isUnion() ? type.types : [type]).flatMap((t) => (t.isStringLiteral() ? t.value : []));

/**
 * An export, its members, the strings that it may be, and what its namespace holds.
 * @param {ts.Symbol} exported
 * @param {string} [prefix]
 * @returns {string[]}
 */
function describe(exported, prefix = "") {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const name = prefix + exported.name;
  const lines = [];
  if (symbol.flags & ts.SymbolFlags.Value) {
    lines.push(name, ...membersOf(checker.getTypeOfSymbol(symbol)).map((member) => `${name}.${member}`));
  }
  if (symbol.flags & ts.SymbolFlags.Type) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    lines.push(`type ${name}`, ...membersOf(type).map((member) => `type ${name}.${member}`));
    lines.push(...literalsOf(type).map((literal) => `type ${name} "${literal}"`));
  }
  if (symbol.flags & ts.SymbolFlags.Namespace) {
    const inner = checker.getExportsOfModule(symbol).filter(({ flags }) => !(flags & ts.SymbolFlags.ClassMember));
    lines.push(...inner.flatMap((member) => describe(member, `${name}.`)));
  }
  return lines;
}

/** One link, with one warning for `lint` to give. */
const INPUT = "</a>; rel=preload\n";

/** @param {string[]} args */
const linkwire = (...args) =>
  execFileSync(process.execPath, ["dist/cli.cjs", ...args], { input: INPUT, encoding: "utf8", stdio: "pipe" });

/**
 * The items under a heading of a help text, each on one line.
 * @param {string} help
 * @param {string} heading
 */
function section(help, heading) {
  const blocks = help.split("\n\n").filter((block) => new RegExp(`^[^\\n]*${heading}:\\n`, "i").test(block));
  return blocks.flatMap((block) => block.split(/\n {2}(?=\S)/).slice(1)).map((item) => item.replace(/\s+/g, " "));
}

/**
 * A command, its flags and their choices, and the commands under it.
 * @param {string[]} words
 * @returns {string[]}
 */
function describeCommand(...words) {
  const help = linkwire(...words, "--help");
  const flags = section(help, "Options").flatMap((item) => {
    const names = /^-[\w-]+(?:, -[\w-]+)*/.exec(item)?.[0].split(", ") ?? [];
    const choices = /\(choices: ((?:"[^"]*"(?:, )?)+)/.exec(item)?.[1].match(/[^", ]+/g) ?? [];
    return [...names, ...choices.map((choice) => `${names.at(-1)} ${choice}`)];
  });
  const commands = section(help, "Commands").map((item) => item.split(/[ |]/)[0]);
  const command = ["linkwire", ...words].join(" ");
  return [
    `command: ${command}`,
    ...flags.map((flag) => `command: ${command} ${flag}`),
    ...commands.filter((name) => name !== "help").flatMap((name) => describeCommand(...words, name)),
  ];
}

function describeOutput() {
  /** @param {string[]} args */
  const keys = (...args) => Object.keys(JSON.parse(linkwire(...args)));
  const fieldName = exportsOf(ROWS).filter(({ name }) => name === "FieldName");
  const fields = fieldName.flatMap((symbol) => literalsOf(checker.getDeclaredTypeOfSymbol(symbol)));
  return [
    // The order of the default fields is kept too.
    `row: by default ${keys("extract").join(",")}`,
    ...keys("extract", "--fields", fields.join(",")).map((key) => `row: ${key}`),
    ...keys("stats", "--json").map((key) => `stats: ${key}`),
    ...keys("lint", "--json").map((key) => `lint: ${key}`),
  ];
}

const lines = [
  ...paths.map((path) => `entry: linkwire${path.slice(1)}`),
  ...entries.flatMap(({ name, file }) =>
    exportsOf(file).flatMap((symbol) => describe(symbol).map((line) => `${name}: ${line}`)),
  ),
  ...describeCommand(),
  ...describeOutput(),
];
const report = `${[...new Set(lines)].sort().join("\n")}\n`;

if (process.argv.includes("--print")) {
  process.stdout.write(report);
} else {
  const before = existsSync(REPORT) ? readFileSync(REPORT, "utf8").split(/\r?\n/) : [];
  for (const line of before) if (line && !lines.includes(line)) console.warn(`removed, which breaks users: ${line}`);
  writeFileSync(REPORT, report);
}
