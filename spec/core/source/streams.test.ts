import { Readable } from "node:stream";
import fc from "fast-check";
import { Tokenizer, tokenize, tokenizeStream } from "lookingat";
import { format, parse, parseDocument, streamFields } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../support/dialects.js";
import {
  bytes,
  chunkSizes,
  collect,
  cut,
  described,
  errorOf,
  fixture,
  forAll,
  outcome,
  soup,
} from "../../support/helpers.js";
import { RUNTIMES } from "../../support/schemas.js";
import { documents, noise } from "../../support/texts.js";

const seeded = { seed: Number(process.env.SEED ?? 1), numRuns: 200 };
const net = fixture("net.txtpb");
const damaged = fc
  .tuple(fc.nat(net.length), fc.nat(3), soup(["{", "}", '"', "x", " ", "\n", "\\", "é", "["], 2))
  .map(([at, length, insert]) => net.slice(0, at) + insert + net.slice(at + length));
const texts = fc.oneof(
  documents,
  damaged,
  noise.map((text) => `    ${text}`),
);

test("streamFields gives each top-level field with its place", async () => {
  expect(await collect(streamFields("a: 1\n b { c: 2 };\na: [3]", { repeated: ["b.c"] }))).toEqual([
    { name: "a", value: 1, start: 0, end: 4, line: 1, column: 1 },
    { name: "b", value: { c: [2] }, start: 6, end: 16, line: 2, column: 2 },
    { name: "a", value: [3], start: 18, end: 24, line: 3, column: 1 },
  ]);
});

describe("wherever the chunks are cut", () => {
  const [{ Net }, { Net: OtherNet }] = RUNTIMES;

  test.each([
    ["parse", parse],
    ["format", format],
    ["parseDocument", (input) => String(parseDocument(input))],
    ["fromText", Net.read],
    ["checkText", (input) => OtherNet.check(input).map(described)],
  ])("%s gives the same", (_, read) => {
    forAll([texts, chunkSizes], (text, sizes) => {
      const expected = outcome(() => read(text));
      expect(outcome(() => read(cut(text, sizes)))).toEqual(expected);
      expect(outcome(() => read(cut(bytes(text), sizes)))).toEqual(expected);
    });
  });

  test("streamFields gives the same fields, or the error that parse gives", async () => {
    const all = (input) => collect(streamFields(input)).catch(described);
    const holds = async (text, sizes) => {
      const result = await all(Readable.from(cut(bytes(text), sizes)));
      expect(result).toEqual(outcome(() => parse(text)).error ?? (await all(text)));
    };
    await fc.assert(fc.asyncProperty(texts, chunkSizes, holds), seeded);
  });

  test.each(Object.entries(DIALECTS))(
    "tokenizeStream gives the same in %s",
    async (_, { dialect, pieces }) => {
      const options = { dialect, comments: "keep" };
      const holds = async (text, sizes) => {
        const tokens = await collect(tokenizeStream(Readable.from(cut(text, sizes)), options));
        expect(tokens).toEqual([...tokenize(text, options)]);
      };
      await fc.assert(fc.asyncProperty(soup(pieces), chunkSizes, holds), seeded);
    },
  );

  test("a hint sees the text past the first of several strings", () => {
    const text = 'name: "a" "b" "C:\\dir\\x"';
    expect(errorOf(() => parse(cut(text, [1]))).hint).toMatch("Windows path");
  });

  test("an extension that is set twice points far back", () => {
    const { Legacy } = RUNTIMES[0];
    const text = `id: 1${"\n".repeat(9000)}[demo.short_note]: "a"${"\n[demo.marks]: 1".repeat(9000)} [demo.short_note]: "b"`;
    expect(Legacy.check(cut(text, [100]))).toMatchObject([
      { code: "DUPLICATE_FIELD", related: [{ line: 9001, column: 1 }] },
    ]);
  });

  test("an error at an offset that is no longer held is refused", () => {
    const t = new Tokenizer(cut("a ".repeat(100_000), [100]));
    while (!t.atEnd()) t.nextToken();
    expect(() => t.parseError("why", { start: 1000 })).toThrow("offset 1000 is out of reach");
  });

  test("errors still point far back", () => {
    const far = `\n name: "a" layer {${"\n  shape: 1".repeat(9000)}`;
    for (const text of [far, `${far}}`, `${far} name: "a" } name: "b"`]) {
      expect(Net.check(cut(text, [100])).map(described)).toEqual(Net.check(text).map(described));
    }
  });
});

describe.each([
  ["tokenizeStream", tokenizeStream],
  ["streamFields", streamFields],
])("%s", (_, read) => {
  /** A source of each kind that never ends, unless it fails after a few chunks. */
  function endless(kind, failure?) {
    const seen = { pulled: 0, closed: false };
    function next() {
      if (++seen.pulled > 3 && failure) throw failure;
      return bytes("a { b: 1 }\n");
    }
    const close = () => void Object.assign(seen, { closed: true });
    async function* generate() {
      try {
        for (;;) yield next();
      } finally {
        close();
      }
    }
    const web = () => new ReadableStream({ pull: (queue) => queue.enqueue(next()), cancel: close });
    const node = () => Readable.from(generate(), { highWaterMark: 1 });
    return [{ generate, web, node }[kind](), seen];
  }

  test.each(["generate", "web", "node"])("pulls from %s on demand, and closes it", async (kind) => {
    const [source, seen] = endless(kind);
    for await (const _item of read(source)) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      break;
    }
    await expect.poll(() => seen.closed).toBe(true);
    expect(seen.pulled).toBeLessThan(6);
  });

  test.each(["generate", "web", "node"])("passes on a read error of %s as it is", async (kind) => {
    const failure = new Error("the disk is gone");
    await expect(collect(read(endless(kind, failure)[0]))).rejects.toBe(failure);
  });
});

test("a syntax error closes the source", async () => {
  const stream = Readable.from(Array(1000).fill("} oops\n"));
  await expect(collect(streamFields(stream))).rejects.toMatchObject({ line: 1 });
  expect(stream.destroyed).toBe(true);
  const chunks = (function* () {
    for (;;) yield "} oops\n";
  })();
  errorOf(() => parse(chunks));
  expect(chunks.next().done).toBe(true);
});

test("a buffer that is filled again for each chunk is read rightly", () => {
  function* reuse(buffer = new Uint8Array(1)) {
    for (buffer[0] of bytes('a: "é😀"')) yield buffer;
  }
  expect(parse(reuse())).toEqual({ a: "é😀" });
});

test("text far behind is out of reach, unless it is marked or remembered", () => {
  const t = new Tokenizer(cut(`first second ${"x ".repeat(50_000)}`, [500]));
  const mark = t.mark();
  t.remember(() => [6]);
  while (!t.atEnd()) t.nextToken();
  expect(() => t.positionAt(20_000)).toThrow(RangeError);
  expect(t.positionAt(t.start - 4000)).toEqual({ line: 1, column: 96_014 });
  expect(t.parseError("why", { start: 6, end: 12 }).frame()).toMatch("first second");
  t.reset(mark);
  expect(t.text).toBe("first");
});

test("a stream of anything but chunks is refused", async () => {
  await expect(collect(tokenizeStream(Readable.from([1])))).rejects.toThrow("a chunk must be");
});

test("a streamed field is one value, even if it is called repeated", async () => {
  const fields = await collect(streamFields("a { b: 1 }", { repeated: ["a", "a.b"] }));
  expect(fields.map(({ value }) => value)).toEqual([{ b: [1] }]);
});
