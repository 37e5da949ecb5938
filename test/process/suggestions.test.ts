// What an editor makes of the built package's types.

import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { validate } from "../../src/index.ts";

const file = fileURLToPath(new URL("edited.ts", import.meta.url));
const text = `
  import { earlyHints, format } from "linkwire";
  declare const page: number, any: string;
  format([page > 1 && { href: "/a", rel: "", as: "" }, null, undefined]);
  earlyHints([page > 1 && { href: "/a", rel: any, as: any }, { href: "/a", rel: "https://example.com/x", as: false }]);`;
const read = (name) => (name === file ? text : ts.sys.readFile(name));

const editor = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [file],
  getScriptVersion: () => "1",
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name)),
});
const suggestionsAfter = (typed) =>
  editor.getCompletionsAtPosition(file, text.indexOf(typed) + typed.length, {}).entries.map(({ name }) => name);

test("it suggests the usual relation types, and each is a known one", () => {
  const rels = suggestionsAfter('rel: "');
  expect(rels).toEqual(expect.arrayContaining(["next", "preload", "canonical"]));
  const findings = rels.flatMap((rel) => validate(`<https://example.com>; rel=${rel}; as=style`));
  expect(findings.map(({ message }) => message)).toEqual([]);
});

test("it suggests what browsers preload", () => {
  expect(suggestionsAfter('as: "').sort()).toEqual(["fetch", "font", "image", "script", "style", "track"]);
});

test("any string is accepted, and so is an absent link", () => {
  expect(editor.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([]);
});
