import { createRequire } from "node:module";
import { inspect } from "node:util";
import fc from "fast-check";
import { consumeList, Tokenizer, tokenize } from "lookingat";
import { protobuf } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { template } from "../../support/dialects.js";
import { bytes, errorOf, forAll, spelt, valued } from "../../support/helpers.js";

describe("tokens", () => {
  test("have a kind, a text, a value and a place", () => {
    expect([...tokenize('a\n  "😀" 0x10')]).toStrictEqual([
      { kind: "IDENTIFIER", text: "a", value: "a", start: 0, end: 1, line: 1, column: 1 },
      { kind: "STRING", text: '"😀"', value: "😀", start: 4, end: 8, line: 2, column: 3 },
      { kind: "INTEGER", text: "0x10", value: 16, start: 9, end: 13, line: 2, column: 8 },
    ]);
    expect(valued('1f 9007199254740993 "\\xff"')).toEqual([
      ["FLOAT", 1],
      ["INTEGER", 9007199254740993n],
      ["STRING", bytes([255])],
    ]);
  });

  test("are cut as the specification says, not as the Python tokenizer does", () => {
    expect(spelt("a-b+c.d -1 1.2.3").join()).toBe(
      "IDENTIFIER a,SYMBOL -,IDENTIFIER b,SYMBOL +,IDENTIFIER c,SYMBOL .,IDENTIFIER d," +
        "SYMBOL -,INTEGER 1,INVALID 1.2.3",
    );
  });

  test("that are malformed can be moved over, and never match", () => {
    const t = new Tokenizer('"open\n§ ok');
    expect([t.kind, t.lookingAt('"open')]).toEqual(["INVALID", false]);
    expect(errorOf(() => t.consume("{")).code).toBe("UNCLOSED_STRING");
    t.nextToken();
    t.nextToken();
    expect(t.currentToken()).toBe("ok");
  });

  test("are made lazily, and leaving early closes the input", () => {
    const events = [];
    function* chunks() {
      try {
        for (let i = 0; ; i++) yield `n${events.push(i)} `;
      } finally {
        events.push("closed");
      }
    }
    const [first] = tokenize(chunks());
    expect([first.text, events]).toEqual(["n1", [0, "closed"]]);
  });

  test("names that share a hash stay apart", () => {
    const names = Array.from({ length: 20_000 }, (_, i) => `n${i.toString(36)}`);
    expect(Array.from(tokenize(names.join(" ")), (token) => token.value)).toEqual(names);
  });
});

describe("moving and matching", () => {
  test("the end repeats", () => {
    const t = new Tokenizer("a ");
    for (let i = 0; i < 3; i++) t.nextToken();
    expect([t.atEnd(), t.text, t.start, t.peek(5).kind]).toEqual([true, "", 2, "END"]);
  });

  test("peek looks ahead, and a mark leads back", () => {
    const t = new Tokenizer("a b c");
    const mark = t.mark();
    expect([t.peek().text, t.peek(2).text, t.consumeIdentifier()]).toEqual(["b", "c", "a"]);
    t.reset(mark);
    expect(t.text).toBe("a");
    expect(() => new Tokenizer("a").reset(mark)).toThrow(TypeError);
  });

  test("by text and by kind", () => {
    const t = new Tokenizer("ab { 1");
    expect([t.lookingAt("a"), t.tryConsume("abc"), t.tryConsume("ab")]).toEqual([
      false,
      false,
      true,
    ]);
    expect(errorOf(() => t.consume(":")).message).toBe('1:4: expected ":", found "{"');
    expect(errorOf(() => t.consumeKind("STRING")).reason).toBe('expected ":" or STRING, found "{"');
    expect([t.lookingAtKind("SYMBOL"), t.tryConsumeKind("FLOAT")]).toEqual([true, undefined]);
    expect([t.consumeKind("SYMBOL").text, t.tryConsumeKind("INTEGER").value]).toEqual(["{", 1]);
  });
});

describe("comments", () => {
  test("are skipped unless kept", () => {
    expect(spelt("a # b")).toEqual(["IDENTIFIER a"]);
    expect(errorOf(() => new Tokenizer("# b\na").consumeComment()).line).toBe(2);
    expect(new Tokenizer("# b\r\na", { comments: "keep" }).consumeComment()).toBe("# b");
  });

  test("trail only when a token is before them on their line", () => {
    const t = new Tokenizer("  # one\na # two\n# three", { comments: "keep" });
    expect(t.consumeCommentOrTrailingComment()).toEqual({ text: "# one", trailing: false });
    t.consume("a");
    expect(t.consumeCommentOrTrailingComment()).toEqual({ text: "# two", trailing: true });
    expect(t.consumeCommentOrTrailingComment()).toEqual({ text: "# three", trailing: false });
  });
});

describe("raw text", () => {
  test("starts where the last consumed token ended, whatever was looked at", () => {
    const t = new Tokenizer('doc # "it\n is END x');
    t.consume("doc");
    expect(t.text).toBe("is");
    expect(t.readUntil("END")).toBe(' # "it\n is ');
    expect([t.positionAt(t.previousEnd), t.text]).toEqual([{ line: 2, column: 8 }, "x"]);
  });

  test("needs its terminator, unless the end is allowed", () => {
    const t = new Tokenizer("a b");
    t.consume("a");
    expect(errorOf(() => t.readUntil(";"))).toMatchObject({ code: "UNEXPECTED_END", start: 1 });
    expect([t.text, t.readUntil(";", { allowEnd: true }), t.atEnd()]).toEqual(["b", " b", true]);
  });

  test("comes a character at a time", () => {
    const t = new Tokenizer("😀\nb");
    expect(() => t.unreadChar()).toThrow(RangeError);
    expect(t.nextChar()).toBe("😀");
    t.unreadChar();
    expect([t.nextChar(), t.nextChar(), t.line, t.nextChar()]).toEqual(["😀", "\n", 2, "b"]);
    expect(errorOf(() => t.nextChar()).code).toBe("UNEXPECTED_END");
  });
});

describe("places", () => {
  test("of offsets, lines and recent text", () => {
    const t = new Tokenizer(`a\r\nb c\r\n${"long  ".repeat(9)}end`);
    t.nextToken();
    expect([t.currentLine(), t.recentText()]).toEqual(["b c", "a\r\nb"]);
    expect(t.positionAt(5)).toEqual({ line: 2, column: 3 });
    expect(() => t.positionAt(999)).toThrow(RangeError);
    while (!t.lookingAt("end")) t.nextToken();
    expect(t.recentText()).toBe("...g long long long long end");
  });

  test("of offsets are the same in any order of asking", () => {
    const texts = fc.string({ unit: fc.constantFrom("a", " ", "\n", "\r\n"), maxLength: 30 });
    forAll([texts, fc.array(fc.nat())], (text, picks) => {
      const t = new Tokenizer(text);
      for (const offset of picks.map((pick) => pick % (text.length + 1))) {
        const lines = text.slice(0, offset).split("\n");
        const expected = { line: lines.length, column: lines.at(-1).length + 1 };
        expect(t.positionAt(offset)).toEqual(expected);
      }
    });
  });

  test("of embedded text count in the larger file", () => {
    const text = 'x\n<< a\n"b >>"';
    const places = (options) =>
      Array.from(tokenize(text, { start: 4, end: 9, ...options }), (t) =>
        [t.kind, t.start, t.line, t.column].join(),
      );
    expect(places({})).toEqual(["IDENTIFIER,5,2,4", "INVALID,7,3,1"]);
    expect(places({ line: 10, column: 20 })).toEqual(["IDENTIFIER,5,10,21", "INVALID,7,11,1"]);
  });

  test("where reading resumes are known before any token is read", () => {
    const columns = [new Tokenizer("abc def", { start: 4 }), new Tokenizer("\ufeffa")].map(
      (t) => t.positionAt(t.previousEnd).column,
    );
    expect(columns).toEqual([5, 1]);
  });

  test("of lines, with or without their ends", () => {
    const t = Tokenizer.fromLines(["a # c", "", "b\n", "c\r\n", "d\ne", "f"]);
    const lines = [];
    for (; !t.atEnd(); t.nextToken()) lines.push(t.text + t.line);
    expect(lines).toEqual(["a1", "b3", "c4", "d5", "e6", "f7"]);
  });
});

test.each([[undefined], [7], [{}], [[7]]])("%j as the input is a TypeError", (input) => {
  expect(() => new Tokenizer(input).atEnd()).toThrow(TypeError);
});

test.each([(text) => text, (text) => text.match(/.{1,3}/gs)])("moveTo %#", (asInput) => {
  const t = new Tokenizer(asInput(`ab "${"x".repeat(9000)} cd ef`));
  t.moveTo(1);
  expect([t.previousEnd, t.consumeIdentifier()]).toEqual([1, "b"]);
  t.moveTo(9004);
  expect([t.consumeIdentifier(), t.consumeIdentifier()]).toEqual(["cd", "ef"]);
  t.moveTo(9006);
  expect([t.text, t.column]).toEqual(["d", 9007]);
  for (const offset of [-1, 1.5, 9011]) expect(() => t.moveTo(offset)).toThrow(RangeError);
  expect(t.text).toBe("d");
});

test("remember's function sees all text before it is dropped", () => {
  const text = "a: 1\n".repeat(5000);
  const t = new Tokenizer(text.match(/.{1,999}/gs));
  let seen = "";
  t.remember((held) => {
    expect(held.line).toBe(Math.floor(held.start / 5) + 1);
    seen = seen.slice(0, held.start) + held.text;
    return [];
  });
  while (!t.atEnd()) t.nextToken();
  expect(seen + t.slice(seen.length, Infinity)).toBe(text);
});

test("isAt is a look that no error lists", () => {
  const t = new Tokenizer("; 'a");
  expect([t.isAt(";"), t.isAt("}"), t.lookingAt(",")]).toEqual([true, false, false]);
  expect(t.unexpected().reason).toBe('expected ",", found ";"');
  t.nextToken();
  expect(t.isAt("'a")).toBe(false);
});

test("a subclass may use any name that is not public", () => {
  class Parser extends Tokenizer {
    scanner = "mine";
    dialect = "mine too";
    fail() {}
  }
  const t = new Parser("a, b c");
  expect(consumeList(t, () => t.consumeIdentifier())).toEqual(["a", "b"]);
  expect(errorOf(() => t.consume("{")).reason).toBe('expected "," or "{", found "c"');
  expect(Object.keys(new Tokenizer(""))).toEqual([]);
});

test("the helpers of the CommonJS build work on a tokenizer of the ESM build", {
  tags: "built",
}, () => {
  const { consumeList } = createRequire(import.meta.url)("lookingat");
  expect(consumeList(new Tokenizer("1, 2"), (t) => t.consumeInt32())).toEqual([1, 2]);
});

test("moveTo(0) goes to the start of a text that has a byte order mark", () => {
  for (const input of ["\ufeffa b", bytes("\ufeffa b"), ["\ufeff", "a b"]]) {
    const t = new Tokenizer(input);
    t.moveTo(0);
    t.consume("a");
    t.moveTo(0);
    expect([t.text, t.start, t.column]).toEqual(["a", 1, 1]);
    expect(() => t.moveTo(-1)).toThrow(RangeError);
  }
});

test("the methods of a dialect's literals keep their this", () => {
  const literals = { minus: "spaced", joinsStrings: true, inner: protobuf.literals };
  for (const name of ["identifier", "integer", "float", "boolean", "string", "bytes"]) {
    literals[name] = function (token) {
      return this.inner[name](token);
    };
  }
  const t = new Tokenizer('-1 "a" "b" x "c" A', { dialect: { ...protobuf, literals } });
  expect([t.lookingAtInteger(), t.lookingAtFloat(), t.consumeInt32()]).toEqual([true, true, -1]);
  expect(t.consumeString()).toBe("ab");
  for (const type of ["Int32", "Integer", "Float", "Double"]) {
    expect(errorOf(() => t[`consume${type}`]()).code).toBe("UNEXPECTED_TOKEN");
  }
  t.nextToken();
  expect([t.consumeByteString(), t.consumeEnum({ A: 1 })]).toEqual([bytes("c"), 1]);
});

test("console.log shows the current token and its place", () => {
  class Parser extends Tokenizer {
    own = 1;
  }
  expect(inspect(new Parser("\n ab c"), { breakLength: 200, compact: true })).toBe(
    "Parser { kind: 'IDENTIFIER', text: 'ab', line: 2, column: 2, start: 2, end: 4, own: 1 }",
  );
  expect(inspect(new Tokenizer("a", { dialect: template }))).toMatch("states: [ 'DEFAULT' ]");
});
