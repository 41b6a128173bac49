import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { parse } from "graphql";
import { expect, test } from "vitest";
import { parseGraphql } from "../../examples/graphql.js";
import { errorOf, fixture, forAll, outcome, soup } from "../support/helpers.js";

function agrees(text) {
  let expected: unknown;
  try {
    expected = parse(text, { noLocation: true });
  } catch {}
  expect(outcome(() => parseGraphql(text)).value).toStrictEqual(expected);
}

test("GitHub's schema gives the tree of graphql-js", () => {
  const text = readFileSync("node_modules/@octokit/graphql-schema/schema.graphql", "utf8");
  expect(isDeepStrictEqual(parseGraphql(text), parse(text, { noLocation: true }))).toBe(true);
});

test("so does every form of the language", () => {
  const text = fixture("kitchen.graphql");
  expect(parseGraphql(text)).toStrictEqual(parse(text, { noLocation: true }));
});

test("a changed document is read, or refused, as graphql-js does", () => {
  const pieces = fixture("kitchen.graphql").split(/\b|(?<=\W)/);
  const change = [fc.nat(pieces.length), fc.nat(3), soup(pieces, 2)];
  forAll(change, (at, gone, put) => agrees(pieces.toSpliced(at, gone, put).join("")), 1500);
});

test("so are odd strings and numbers", () => {
  const pieces = [...'"\\ \t\r\nu{}0-1.eE+a😀\ud800', '"""', "\\uD83D", "\\uDE00", "\\u{41}"];
  const value = (quotes, inside) => agrees(`{a(b:${quotes}${inside}${quotes})}`);
  forAll([fc.constantFrom("", '"', '"""'), soup(pieces, 7)], value, 3000);
});

test.each([
  ["tpye A {}", '1:1: expected a definition, found "tpye"', 'did you mean "type"?'],
  ['{ "a" }', '1:3: expected "..." or a name, found the string "a"', undefined],
  ["{\ra\nb\r\n1", '4:1: expected ":", "(", "@", "{", "}", "..." or a name, found "1"', undefined],
  ["{ a(b: ) }", '1:8: expected a value, found ")"', undefined],
  [
    "directive @a on FEILD",
    '1:17: expected "|" or a location, found "FEILD"',
    'did you mean "FIELD"?',
  ],
  ["{ a ".repeat(1e5), "1:401: this nests too deeply: more than 100 levels", undefined],
])("mistake %# is explained", (text, message, hint) => {
  expect(errorOf(() => parseGraphql(text))).toMatchObject({ message, hint });
});
