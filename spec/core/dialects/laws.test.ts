// What holds in every dialect, on any input.
import fc from "fast-check";
import { Tokenizer, tokenize } from "lookingat";
import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../support/dialects.js";
import { bytes, chunkSizes, cut, described, forAll, outcome, soup } from "../../support/helpers.js";

describe.each(Object.entries(DIALECTS))("%s", (name, { dialect, pieces }) => {
  const texts = soup(pieces, 40);
  const options = { dialect, comments: "keep" };

  test("tokens are ordered slices of the input, at the right positions", () => {
    forAll([texts], (text) => {
      const lineEnd = text.includes("\n") || name === "cmake" ? "\n" : "\r";
      let reached = 0;
      for (const { start, end, line, column, text: written } of tokenize(text, options)) {
        expect(reached <= start && start <= end && end <= text.length).toBe(true);
        expect(start < end || name.startsWith("indented")).toBe(true);
        expect(written).toBe(text.slice(start, end));
        const lines = text
          .slice(0, start)
          .replace(/^\ufeff/, "")
          .split(lineEnd);
        expect([line, column]).toEqual([lines.length, lines.at(-1).length + 1]);
        reached = end;
      }
    });
  });

  test("peek, mark and reset change nothing, states included", () => {
    forAll(
      [texts, fc.nat(5), chunkSizes],
      (text, distance, sizes) => {
        const expected = [...tokenize(text, options)];
        const t = new Tokenizer(cut(text, sizes), options);
        for (const [index, token] of expected.entries()) {
          const [mark, state] = [t.mark(), t.state];
          expect(t.peek(distance)).toMatchObject(expected[index + distance] ?? { kind: "END" });
          for (let i = 0; i < distance; i++) t.nextToken();
          t.pushState(dialect.states?.at(-1) ?? "DEFAULT");
          t.nextToken();
          t.reset(mark);
          expect([t.peek(0), t.state]).toEqual([token, state]);
          t.nextToken();
        }
        expect(t.atEnd()).toBe(true);
      },
      100,
    );
  });

  test("tokens, values and errors are the same wherever the chunks are cut", () => {
    const methods = ["Identifier", "Int32", "Double", "Boolean", "String", "ByteString"];
    function everything(input) {
      const seen = [];
      for (const t = new Tokenizer(input, options); !t.atEnd(); t.nextToken()) {
        seen.push(t.peek(0), described(t.unexpected("x")), t.currentLine());
        for (const method of methods) {
          const mark = t.mark();
          const { value, error } = outcome(() => t[`consume${method}`]());
          seen.push(value, error?.code, error?.start, t.start);
          t.reset(mark);
        }
      }
      return seen;
    }
    forAll(
      [soup(pieces, 20), chunkSizes],
      (text, sizes) => {
        const expected = everything(text);
        expect(everything(cut(text, sizes))).toEqual(expected);
        // Text that starts with NULs among its first bytes is taken for UTF-16.
        if (!text.slice(0, 4).includes("\0")) {
          expect(everything(cut(bytes(text), sizes))).toEqual(expected);
        }
      },
      100,
    );
  });

  test("a long input gives the same tokens as the page slides over it", () => {
    forAll(
      [texts, fc.integer({ min: 50, max: 3000 })],
      (part, size) => {
        const text = `${part}\n${"a".repeat(200)} `.repeat(60);
        const all = (input) =>
          JSON.stringify(
            Array.from(tokenize(input, options), (t) => [t.kind, t.start, t.end, t.line, t.column]),
          );
        expect(all(cut(text, [size]))).toBe(all(text));
      },
      30,
    );
  });

  test("raw reading goes on from the end of the last token", () => {
    forAll([texts, chunkSizes], (text, sizes) => {
      const t = new Tokenizer(cut(text, sizes), options);
      t.nextToken();
      t.peek(2);
      const from = t.previousEnd;
      const raw = t.readUntil(" ", { allowEnd: true });
      expect(raw).toBe(text.slice(from).split(" ")[0]);
      expect(t.previousEnd).toBe(Math.min(from + raw.length + 1, text.length));
      expect(t.start).toBeGreaterThanOrEqual(t.previousEnd);
    });
  });
});
