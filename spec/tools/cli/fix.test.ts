import { chmodSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { folderWith, run } from "../../support/command.js";
import { fixture, samplesOf } from "../../support/helpers.js";
import { RUNTIMES } from "../../support/schemas.js";

const SCHEMA = `--proto ${resolve("fixtures/kinds.proto")} --type demo.Kinds`;
const [{ Kinds }] = RUNTIMES;

/** Runs `check` in a folder with some files. `after(name)` is a file as it is then. */
function check(args, files) {
  const cwd = folderWith(files);
  const after = (name, encoding = "utf8") => readFileSync(join(cwd, name), encoding);
  return { ...run(`check ${args}`, { cwd }), after, cwd };
}

test("it makes the safe fixes, says how many, and reports the rest where it now stands", () => {
  const text = "/* a */ text = “b”\nsmal: 1\nnumbers: [1,]\n";
  const { status, err, after } = check(`--fix a.txtpb ${SCHEMA}`, { "a.txtpb": text });
  expect(after("a.txtpb")).toBe('# a\ntext: "b"\nsmal: 1\nnumbers: [1]\n');
  expect(err).toMatch(/^a.txtpb:3:1: unknown field "smal".*\nfixed 4 errors in 1 file\n$/s);
  expect(status).toBe(1);
});

test("without the flag it only counts, and --json has each fix", () => {
  const files = { "a.txtpb": "a = 1\nb: “c”\n}", "b.txtpb": "a=1" };
  const { err, after } = check(".", files);
  expect([err.split("\n").at(-2), after("b.txtpb")]).toEqual([
    "3 errors can be fixed with --fix",
    "a=1",
  ]);
  expect(check("b.txtpb", files).err).toMatch(/\n1 error can be fixed with --fix\n$/);
  const json = check("--json b.txtpb", files);
  const fix = { label: 'use ":"', edits: [{ start: 1, end: 2, text: ":" }], safe: true };
  expect([JSON.parse(json.out)[0].fix, json.err]).toEqual([fix, ""]);
});

test("a file that is valid, or has no safe fix, is not written", () => {
  const cwd = folderWith({ "a.txtpb": 'a: "“b” // c" # = /* d */', "b.txtpb": "a {" });
  const stamps = () => ["a.txtpb", "b.txtpb"].map((name) => statSync(join(cwd, name)).ctimeMs);
  const before = stamps();
  expect(run("check --fix a.txtpb", { cwd })).toMatchObject({ status: 0, err: "" });
  expect(run("check --fix b.txtpb", { cwd }).status).toBe(1);
  expect(stamps()).toEqual(before);
});

test.each(["", "--max-errors 1", "--max-errors 0"])("it is not cut short by %j", (flag) => {
  const lead = "nothing: 1\n".repeat(150);
  const text = `small: 1\n${lead}${"numbers = 1\n".repeat(150)}`;
  const { after, err } = check(`--fix ${flag} a.txtpb ${SCHEMA}`, { "a.txtpb": text });
  expect(after("a.txtpb")).toBe(text.replaceAll(" =", ":"));
  expect(err).toMatch(/fixed 150 errors/);
});

test.each([
  ["UTF-16", "", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["a byte order mark", "", (text) => Buffer.from(`\ufeff${text}`)],
  ["a byte that is not UTF-8", "", (text) => Buffer.from(text, "latin1")],
  ["windows-1252", "--encoding windows-1252", (text) => Buffer.from(text, "latin1")],
])("every other byte stays: %s", (_, flag, encode) => {
  const cwd = folderWith({ "a.txtpb": encode("#  é \r\n\ta = 1 ;b{} // é") });
  chmodSync(join(cwd, "a.txtpb"), 0o640);
  expect(run(`check --fix ${flag} a.txtpb`, { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "a.txtpb"))).toEqual(encode("#  é \r\n\ta: 1 ;b{} # é"));
  expect(statSync(join(cwd, "a.txtpb")).mode & 0o777).toBe(0o640);
});

test("a header that a fix brings to light names the schema for the rest", () => {
  const files = { "k.proto": fixture("kinds.proto") };
  const text = "// proto-file: k.proto\n// proto-message: Kinds\nSmall: 1\n";
  const { status, after } = check("--fix a.txtpb", { ...files, "a.txtpb": text });
  expect([status, after("a.txtpb")]).toEqual([0, text.replaceAll("//", "#").replace("S", "s")]);
});

test("that schema also judges the fixes that need none", () => {
  const text = "// proto-file: k.proto\n// proto-message: Kinds\nsmall: 1\nsmal = 1\n";
  const { after } = check("--fix a.txtpb", { "k.proto": fixture("kinds.proto"), "a.txtpb": text });
  expect(after("a.txtpb")).toBe(text.replaceAll("//", "#"));
});

test("a guessed type steers nothing", () => {
  const text = "small_count = 1\nlarge_count: 2\nby_id {}\nbigId: 3\n";
  const files = { ".git/HEAD": "", "k.proto": fixture("kinds.proto"), "a.txtpb": text };
  const { status, out, after } = check("--fix --json a.txtpb", files);
  expect([status, after("a.txtpb")]).toEqual([0, text.replace(" =", ":")]);
  expect(JSON.parse(out)).toMatchObject([{ severity: "warning", fix: { safe: false } }]);
});

test("a file that may be of another language is fixed only if something shows that it is not", () => {
  const files = {
    "a.proto": fixture("kinds.proto"),
    "a.toml": "a = 1",
    "b.cfg": "small = 1",
    "c.cfg": "# proto-file: a.proto\n# proto-message: Kinds\nsmall = 1\nsmal: 2",
    "d.pb.txt": "a = 1",
  };
  function changedBy(args) {
    const { after } = check(`--fix ${args}`, files);
    return Object.keys(files).filter((name) => after(name) !== files[name]);
  }
  expect(changedBy("a.proto a.toml b.cfg c.cfg .")).toEqual(["c.cfg"]);
  expect(changedBy(`a.proto a.toml b.cfg ${SCHEMA}`)).toEqual(["b.cfg"]);
  expect(changedBy("--from text a.toml")).toEqual(["a.toml"]);
  expect(check("--fix a.toml", files).err).toMatch(/warning: a.toml is left as it is.*--from text/);
});

test("standard input cannot be fixed", () => {
  expect(run("check --fix", { input: "a = 1" })).toMatchObject({ status: 2, err: /needs a file/ });
  expect(run("check", { input: "a = 1" }).err).not.toMatch(/--fix/);
});

describe("safe mistakes in valid files", () => {
  // A piece is its right spelling, and then wrong ones. Those after `null` need the schema.
  const quoted = (text) =>
    [`"${text}"`, `“${text}”`, `„${text}“`].concat(text.includes("'") || !text ? [] : `‘${text}’`);
  const STRINGS = ["a", "", "it's", "b: c // d", "x = 1, y", "é #"].map(quoted);
  const string = fc.constantFrom(...STRINGS);
  const number = fc.constantFrom(["1"], ["-20", "−20"]);
  const colour = (quote) => [quote("COLOUR_RED"), null, quote("colour_red"), quote("ColourRed")];
  const COMMA = [",", "，"];
  const joined = (lists) => lists.flatMap((list, i) => (i ? [COMMA, ...list] : list));
  const listOf = (item, [open, close] = "[]") =>
    fc.array(item, { maxLength: 3 }).map((items) => {
      const end = items.length > 0 ? [`,${close}`] : [];
      const wide = (char) => String.fromCharCode(char.charCodeAt(0) + 0xfee0);
      return [[open, wide(open)], ...joined(items), [close, wide(close), ...end]];
    });
  const one = (piece) => piece.map((it) => [it]);

  function message(depth, isJson) {
    const name = (right, ...wrong) =>
      isJson
        ? [`"${right}"`, `“${right}”`, `'${right}'`, null, ...wrong.map((it) => `"${it}"`)]
        : [right, null, ...wrong];
    const COLON = [":", "：", " =", "="];
    // With no schema, a word on the line below "=" may be no value.
    const colonOf = (key) => (key[0] === "colour" ? [":", "：", null, " =", "="] : COLON);
    const field = (key, value) => value.map((pieces) => [key, colonOf(key), ...pieces]);
    // With no colon, a scalar stays on the line of its name.
    const scalar = (key, value) =>
      fc.oneof(
        field(key, one(value)),
        value.map(([right]) => [[`${key[0]}: ${right}`, null, `${key[0]} ${right}`]]),
      );
    const fields = [
      scalar(
        name("small_count", "Small_Count", "SmallCount"),
        number.filter(([n]) => n > 0),
      ),
      scalar(name("large", "LARGE"), number),
      scalar(name("text", "Text"), string),
      scalar(name("colour"), fc.constant(colour((it) => (isJson ? `"${it}"` : `${it};`)))),
      field(name("texts"), listOf(one(string))),
      field(name("numbers", "Numbers"), listOf(one(number))),
    ];
    if (depth > 0) {
      const inner = message(depth - 1, isJson);
      const block = isJson ? inner : inner.map((it) => [["{", "｛"], ...it, ["}", "｝"]]);
      fields.push(field(name("child", "Child"), block), field(name("children"), listOf(block)));
    }
    const some = fc
      .tuple(fc.tuple(...fields), fc.shuffledSubarray([...fields.keys()], { minLength: 1 }))
      .map(([all, chosen]) => chosen.map((i) => all[i]));
    if (!isJson) return some.map((all) => all.flat());
    return some.map((all) => [["{", "｛"], ...joined(all), ["}", "｝", ",}"]]);
  }

  const SPACES = [[" ", "\u00a0", "\u3000", " \u200b"], ["\n"], ["\n  ", "\n\u2003\u00a0"]];
  const COMMENTS = [
    [" # note N\n", " // note N\n", " /* note N */\n", " /* note N */ "],
    ["\n# it's\n# note N\n", "\n/* it's\n   note N */\n", "\n// it's\n// note N\n"],
  ];

  /** Pairs of a valid text and the same with mistakes, from few to one in every other token. */
  function pairs(isJson, hasSchema) {
    const gaps = fc.constantFrom(...SPACES, ...SPACES, ...(isJson ? [] : COMMENTS));
    const few = (item) => fc.array(item, { minLength: 1, maxLength: 29, size: "max" });
    const choices = fc.tuple(few(fc.nat(99)), fc.constantFrom(3, 20, 50));
    const texts = fc.tuple(message(2, isJson), few(gaps), choices, fc.constantFrom("\n", "\r\n"));
    return samplesOf(texts, 150).map(([tokens, between, [dice, rate], eol]) => {
      const pieces = tokens.flatMap((token, i) => [token, between[i % between.length]]);
      const spell = (choose) =>
        pieces
          .map((piece, i) => choose(piece, i).replace(/\bN\b/, i))
          .join("")
          .replaceAll("\n", eol);
      const wrong = spell((piece, i) => {
        const cutAt = hasSchema || !piece.includes(null) ? undefined : piece.indexOf(null);
        const ways = piece.slice(1, cutAt).filter((way) => way !== null);
        const die = (dice[i % dice.length] + 37 * i) % 100;
        return die < rate && ways.length > 0 ? ways[(die + i) % ways.length] : piece[0];
      });
      return [spell(([right]) => right), wrong];
    });
  }

  test.each([
    ["text with a schema", "txtpb", SCHEMA],
    ["text without", "txtpb", "--no-schema"],
    ["JSON", "json", SCHEMA],
  ])("%s gets its message back, with every comment", (_, extension, flags) => {
    const { read } = extension === "json" ? Kinds.json : Kinds;
    const all = pairs(extension === "json", flags === SCHEMA);
    const names = all.map((_, i) => `${i}.${extension}`);
    const args = `--fix ${flags} ${names.join(" ")}`;
    const files = Object.fromEntries(names.map((name, i) => [name, all[i][1]]));
    const { status, err, after, cwd } = check(args, files);
    expect(all.filter(([right, wrong]) => right !== wrong).length).toBeGreaterThan(100);
    expect(err).toMatch(/^checked 150 files.*\nfixed \d+ errors/);
    expect(status).toBe(0);

    const fixed = names.map((name) => after(name));
    const notes = (text) => text.match(/#\s+note \d+/g)?.map((it) => it.replace(/\s+/, " "));
    for (const [i, [right, wrong]] of all.entries()) {
      expect(read(fixed[i]), wrong).toEqual(read(right));
      expect(notes(fixed[i]), wrong).toEqual(notes(right));
    }
    expect(run(`check ${args}`, { cwd }).err).not.toMatch(/fixed/);
    expect(names.map((name) => after(name))).toEqual(fixed);
  });
});
