import { Tokenizer, tokenize } from "lookingat";
import { format, parse, parseDocument } from "lookingat/textproto";
import { expect, test } from "vitest";
import { cut, errorOf, outcome } from "../../support/helpers.js";

const text = '# née\na: "é€"\nb { c: 1 }\n';
const value = { a: "é€", b: { c: 1 } };
const utf16 = (from) => Buffer.from(from, "utf16le");
const windows = (from) => Buffer.from(from.replace("€", "\x80"), "latin1");

test.each([
  ["a mark in a string", `\ufeff${text}`],
  ["a mark in UTF-8", Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", utf16(`\ufeff${text}`)],
  ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
  ["UTF-16LE with no mark", utf16(text)],
  ["UTF-16BE with no mark", utf16(text).swap16()],
  ["CRLF", text.replaceAll("\n", "\r\n")],
  ["CR alone", text.replaceAll("\n", "\r")],
  ["no final line end", text.trimEnd()],
  ["windows-1252, when told", windows(text), { encoding: "windows-1252" }],
  ["a mark that overrules the option", utf16(`\ufeff${text}`), { encoding: "windows-1252" }],
])("%s, whole or a unit at a time", (_, whole, options?) => {
  for (const input of [whole, cut(whole, [1])]) {
    expect(parse(input, options)).toEqual(value);
    expect(parse(format(input, options))).toEqual(value);
    expect(parseDocument(input, options).locate("b.c")).toMatchObject({ line: 3, column: 8 });
    expect([...tokenize(input, options)].at(-1)).toMatchObject({ line: 3, column: 10 });
  }
});

test.each([[""], [new Uint8Array()], [[]], ["\ufeff"], [Buffer.of(0xff, 0xfe)]])(
  "%j is empty",
  (input) => {
    expect(parse(input)).toEqual({});
  },
);

test("offset 0 is in reach when a byte order mark lies there", () => {
  const t = new Tokenizer("\ufeffab c");
  expect(t.parseError("no", { start: 0, end: 3 }).frame()).toBe("1 | ab c\n  | ^^");
  expect(new Tokenizer("\ufeff").parseError("empty", { start: 0 }).message).toBe("1:1: empty");

  const chunked = new Tokenizer(cut(`\ufeff${"a\n".repeat(10_000)}`, [100]));
  chunked.remember(() => [0]);
  while (!chunked.atEnd()) chunked.nextToken();
  expect(chunked.positionAt(0)).toEqual({ line: 1, column: 1 });
  expect(chunked.parseError("no", { start: 0 }).message).toBe("1:1: no");
  expect(() => new Tokenizer("\nab", { start: 1 }).positionAt(0)).toThrow(RangeError);
});

test("a CR in a file that has an LF ends no line", () => {
  expect(parse("# a\rb: 1\nc: 2")).toEqual({ c: 2 });
});

test("bytes that are not UTF-8 are an error at their place, but pass in a comment", () => {
  const error = errorOf(() => parse(windows(text)));
  expect(error).toMatchObject({ code: "INVALID_ENCODING", line: 2, column: 5 });
  expect(error.reason).toMatch(/0xE9 is not UTF-8.*encoding option/);
  expect(parse(windows("# née\nc: 1"))).toEqual({ c: 1 });
});

test.each([
  ["cut-off UTF-8", Buffer.from('a: "€').subarray(0, -1)],
  ["an encoded surrogate", Buffer.from('a: "\xed\xa0\x80"', "latin1")],
  ["a lone surrogate in UTF-16", utf16('\ufeffa: "\ud800"')],
  ["half a unit of UTF-16", utf16("\ufeffa: 1 2").subarray(0, -1)],
])("%s is never read as something else", (_, input) => {
  expect(errorOf(() => parse(input)).code).toBe("INVALID_ENCODING");
});

test.each([
  ["a bad byte in a comment", Uint8Array.of(0x61, 0x23, 0xe9), 3],
  ["a lone surrogate in a comment", "a#\ud800", 3],
  ["UTF-16", new Uint8Array(Buffer.from("\ufeffa", "utf16le")), 1],
])("strictUtf8 refuses %s", (_, input, column) => {
  const read = (options) => {
    const t = new Tokenizer(input, options);
    return [t.consumeIdentifier(), t.consumeKind("END").kind];
  };
  expect(read({})).toEqual(["a", "END"]);
  expect(errorOf(() => read({ strictUtf8: true }))).toMatchObject({
    code: "INVALID_ENCODING",
    column,
  });
});

// The characters are those of the Encoding Standard.
test.each([
  ["windows-949", [0x8c, 0x63], "똠"],
  ["windows-949", [0xb0, 0xa1], "가"],
  ["big5", [0x87, 0x40], "䏰"],
  ["gbk", [0xa2, 0xe3], "€"],
  ["shift_jis", [0x7f], "\x7f"],
])("in %s, the bytes %j are the right character or an error", (encoding, code, char) => {
  const input = Uint8Array.of(...Buffer.from('a: "'), ...code, 0x22);
  const { value, error } = outcome(() => parse(input, { encoding }).a);
  expect([char, "INVALID_ENCODING at 5"]).toContain(value ?? `${error.code} at ${error.column}`);
});
