import { defineDialect, Tokenizer, tokenize } from "lookingat";
import { format, parse, parseDocument } from "lookingat/textproto";
import { expect, test } from "vitest";
import { cut, errorOf } from "../../support/helpers.js";
import { RUNTIMES } from "../../support/schemas.js";

const nested = (depth) => "child{".repeat(depth) + "}".repeat(depth);
const READERS = [parse, format, parseDocument, RUNTIMES[0].Kinds.read, RUNTIMES[1].Kinds.read];

function expectLimit(run, option) {
  expect(errorOf(run)).toMatchObject({
    code: "LIMIT_EXCEEDED",
    reason: expect.stringContaining(option),
  });
}

test("nesting stops at recursionLimit, which can be raised past any stack", () => {
  for (const read of READERS) {
    expect(read(nested(100))).toBeDefined();
    expectLimit(() => read(nested(101)), "recursionLimit");
    expect(read(nested(50_000), { recursionLimit: Infinity })).toBeDefined();
  }
});

test("a token or a run of strings stops at maxTokenLength", () => {
  const options = { maxTokenLength: 10 };
  expect(parse('text: "12345678"', options)).toEqual({ text: "12345678" });
  for (const read of READERS) {
    expectLimit(() => read('text: "123456789"', options), "maxTokenLength");
  }
  expectLimit(() => parse(cut('text: "1234" "5678"', [1]), options), "maxTokenLength");
});

test("an endless token is refused without reading it all", () => {
  function* endless() {
    for (yield '"'; ; ) yield "a".repeat(1000);
  }
  expectLimit(() => [...tokenize(endless(), { maxTokenLength: 1e5 })], "maxTokenLength");
});

test("an integer stops at maxIntegerDigits", () => {
  expect(parse(`a: ${"9".repeat(20)}`, { maxIntegerDigits: 20 }).a).toBe(10n ** 20n - 1n);
  expectLimit(() => parse(`a: ${"9".repeat(21)}`, { maxIntegerDigits: 20 }), "maxIntegerDigits");
});

test("a bracketed name stops at its limit, and the rest is not read", () => {
  function* endless() {
    for (yield "["; ; ) yield "a.".repeat(1000);
  }
  const name = `[${"a.".repeat(32_767)}ab]`;
  expect(parse(`${name}: 1`)).toEqual({ [name]: 1 });
  for (const read of READERS) expectLimit(() => read(`[${"a.".repeat(40_000)}a]: 1`), "65536");
  expect(RUNTIMES[0].Kinds.check(endless()).map(({ code }) => code)).toEqual(["LIMIT_EXCEEDED"]);
});

test("a pattern that runs the engine out of stack is a ParseError", () => {
  const dialect = defineDialect([{ kind: "STRING", match: /(["'])(?:[^"\\]|\\.)*\1/ }]);
  expectLimit(() => new Tokenizer(`"${"a".repeat(2e7)}"`, { dialect }).consumeString(), "stack");
});

test("very many of anything fit", () => {
  const many = 200_000;
  expect(parse(`a: ${'"\\303" "\\251"'.repeat(many)}`).a).toBe("é".repeat(many));
  expect(parse(`a: "${"\\n".repeat(many)}"`).a).toBe("\n".repeat(many));
  expect(format("#\n".repeat(many))).toBe("#\n".repeat(many));
  expect(parseDocument(`a: [${"1,".repeat(many)}2]`).get(["a", many])).toBe(2);
});

test("chunks bound how far a parser can go back, ahead or past the end", () => {
  const spaces = Array(40).fill(" ".repeat(65_536));
  const t = new Tokenizer(["a", ...spaces, "b"]);
  t.nextToken();
  expect([t.text, errorOf(() => t.nextChar()).code]).toEqual(["b", "LIMIT_EXCEEDED"]);
  const limited = new Tokenizer(["a", ...spaces], { maxTokenLength: 100_000 });
  expect(errorOf(() => limited.remainder()).code).toBe("LIMIT_EXCEEDED");
  expect(() => new Tokenizer(["a", "b", "c"]).moveTo(4)).toThrow(RangeError);
});

test("parse takes more different names than it keeps", () => {
  const entries = Array.from({ length: 5000 }, (_, i) => [`f${i}`, i]);
  const text = entries.map((entry) => entry.join(": ")).join("\n");
  expect(Object.entries(parse(text))).toEqual(entries);
});
