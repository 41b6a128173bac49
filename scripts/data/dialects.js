import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tokenize } from "lookingat";
import { cmake, xpath } from "lookingat/dialects";
import { check } from "../support/tally.js";

const CMAKE_MODULES = process.env.CMAKE_MODULES ?? "/usr/share/cmake-3.25/Modules";

/** The inputs where the recorded tokens show a bug of cmake_parser, and the right kinds and values. */
const CMAKE_BUGS = {
  "# c\r\nf()\r\n": ["COMMENT  c", "RAW f", "LPAREN (", "RPAREN )"],
  'f("a\\\\\nb")': ["RAW f", "LPAREN (", "QUOTED a\\\\\nb", "RPAREN )"],
  "#[not a bracket\nf()": ["COMMENT [not a bracket", "RAW f", "LPAREN (", "RPAREN )"],
  "f() #[=x": ["RAW f", "LPAREN (", "RPAREN )", "COMMENT [=x"],
};

const read = (folder, name) => readFileSync(join(folder, "cases", name), "utf8");
const jsonLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const cmakeTokens = (input) => [...tokenize(input, { dialect: cmake, comments: "keep" })];

/** Saxon's kind, value and offset for every token. */
export async function checkXPath(folder) {
  for (const { text, tokens } of jsonLines(read(folder, "xpath.jsonl"))) {
    const ours = [...tokenize(text, { dialect: xpath })].map(({ kind, value, start }) => [
      kind,
      value,
      start,
    ]);
    await check(`xpath ${text}`, () => assert.deepEqual(ours, tokens));
  }
}

/** cmake_parser's tokens for small inputs, and its counts for the modules of CMake 3.25. */
export async function checkCmake(folder) {
  for (const { text, tokens } of jsonLines(read(folder, "cmake.jsonl"))) {
    const row = (t) =>
      CMAKE_BUGS[text]
        ? `${t.kind} ${t.value}`
        : [t.kind, t.value, t.start, t.end, t.line, t.column];
    await check(`cmake ${text}`, () =>
      assert.deepEqual(cmakeTokens(text).map(row), CMAKE_BUGS[text] ?? tokens),
    );
  }
  for (const [name, { sha256, counts }] of Object.entries(
    JSON.parse(read(folder, "cmake-modules.json")),
  )) {
    await check(`cmake ${name}`, () => {
      const bytes = readFileSync(join(CMAKE_MODULES, name));
      assert.equal(
        createHash("sha256").update(bytes).digest("hex"),
        sha256,
        "not the recorded version of the file",
      );
      const ours = {};
      for (const { kind } of cmakeTokens(bytes)) ours[kind] = (ours[kind] ?? 0) + 1;
      assert.deepEqual(ours, counts);
    });
  }
}
