// The policy on safe fixes, as the library's errors show it and as `check --fix` follows it.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse, streamFields } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { folderWith, run } from "../../support/command.ts";
import { collect, cut, errorOf, outcome } from "../../support/helpers.ts";
import { RUNTIMES } from "../../support/schemas.ts";

const [{ Kinds, Net }] = RUNTIMES;
const SCHEMA = `--proto ${resolve("fixtures/kinds.proto")} --type demo.Kinds`;

/** Each text as `check --fix` leaves it. */
function fixed(texts, flags, extension = "txtpb") {
  const names = texts.map((_, i) => `${i}.${extension}`);
  const cwd = folderWith(Object.fromEntries(names.map((name, i) => [name, texts[i]])));
  expect(run(`check --fix ${flags} ${names.join(" ")}`, { cwd }).status).toBeLessThan(2);
  return names.map((name) => readFileSync(join(cwd, name), "utf8"));
}

const safety = (errors) => errors.map((error) => error?.fix?.safe ?? false);

/** Neither the command, nor a check, nor a reader that throws takes any fix of these for safe. */
function leaves(texts, { read, check }, flags, extension?) {
  test("--fix changes nothing", () => expect(fixed(texts, flags, extension)).toEqual(texts));
  test.each(texts)("%j has no safe fix", (text) => {
    const errors = [errorOf(() => read(text)), ...(check?.(text) ?? [])];
    expect(safety(errors)).not.toContain(true);
  });
}

// biome-ignore format: one line a kind
const NEVER_SAFE = [
  // A sign that is not on the list, or stands where it may mean something else
  "small: 〜80", "small: ～80", "small: –80", "small: －", "small: 8\u200b0", "numbers: [1，000]",
  // Slashes that start no comment
  'text: "http:"//x.com', 'text: "http:" //localhost', 'text: "a" //x.com', "small: 1//2",
  "small = 7 // 2", "small = 7 // len(a)", "small = 7 // num_shards", "small = 7 // -2", "small = 1024 // (4 + 4)", "texts: [\n  //a:b,\n  //c\n]", "texts: [\n  //c\n]",
  // A "#" that would take in a field
  "/* a */\rsmall: 1\nlarge: 2\n", "＃ a\rsmall: 1\nlarge: 2\n", "large: 2\n// a\rsmall: 1",
  "// a\u2028small: 1\n", "small = 12#34",
  // An index
  "numbers[0] = 1", "numbers [0] = 1", "numbers[] = 1", "numbers[0]", "children[0].small = 1",
  // A string that may end elsewhere, or whose backslashes may be no escapes
  "text = 'it''s'", "text: “a” + b + “c”", 'text: "a 27”\n  screen"', "text: 「a」「b」",
  "text: “C:\\new\\table”", 'texts "a" "b"',
  "text: “src\\test”", "text: “\\\\nas”", "text = '\\\\nas'", "text: « a »", "texts: [「a「、」b」]", "text: ’Tis the boys’",
  // Strings that may be meant as two values
  "texts: [“a” “b”]", 'texts: [\n  "a"\n  “b”\n]', 'texts = "a" "b"',
  'texts = [\n  "a"\n  "b"\n]',
  // Signs that may mean something else
  "small - 5", "numbers：[1，500]", "numbers = [1,500, 2,250]", "ratio = 72F", 'text = "%A%\\npm"', 'text = "bin\\release"',
  "child = { small = 1 } // { large = 2 }", 'text = "a" // "default"',
  // The lines of an INI file, and a number that is decimal there
  "text =\n[section]", "small = 1 ; large = 2", "small: 1\n; large = 2", "small = 010",
  // The inside of a string or a comment
  "text: <<EOF # run\nsmall=80\nEOF", "text:\n<<EOF\nsmall=80\nEOF", "text: run \\\nsmall=80",
  'text: "run" \\\nsmall=80', '/* files\ntext: "**/*.js"\nsmall = 80\n*/', "/*\nsmall = 80",
  'import os\n"""\nsmall = 80\n"""', "text: >-\n  small = 80", "text: two words\n  small=80",
  "texts:\n  - a=1\n  - small=80", "<!--\nsmall = 80\n-->", "--[[\nsmall = 80\n]]", "f(\nsmall=80\n)",
  "=begin\nsmall = 80\n=end", "see:\n| small = 80", "text = ''\n  small = 1\n'';",
  // More on the line than a respelling mends
  "numbers: [1,,]", "small = large = 1", "small = 10 MB", "small = 2026-12-25",
  // Prose
  "date: 25 Dec 2026", "size: 1920 x 1080", 'os: "linux" or "mac"', "Copyright 2020",
];

describe("with no schema", () => {
  // biome-ignore format: one line a kind
  const texts = [
    "Chapter 12", "small 1", 'text "a"', "numbers [1]", "ids[0] = 1",
    "name = John", "Note：hello", "cmd: run x=1", "cmd: RUN x=1", "password =\nverbose", "PREFIX=\nVERBOSE", "DSN=DB;UID=SA", "color = #fff\nBOLD",
    "cmd: <<EOF # run\nPORT=80\nEOF",
  ];
  leaves([...NEVER_SAFE, ...texts], { read: parse }, "--no-schema");
});

describe("with a schema", () => {
  // biome-ignore format: one line a kind
  const texts = [
    "small: 1\nSmall: 2", "Small: 1\nsmall: 2", "smallCount: 1\nlarge: 2\nsmall_count: 3",
    'word: "a"\nBranch {}', 'Word: "a"\nbranch {}', "small: 1\nsmall = 2",
    "smal = 1", "small = “a”", "colour = PURPLE", "Small: 1 smal: 2", "text =\nverbose",
    'texts "-a"\n  "-b"', 'texts: "a"\n  “b”\n  "c"',
    // Prose, and the keys of a map
    "Small 2", 'counts { KEY: "a" }', 'counts {\nVALUE = 1\n}',
    // The schema skips these, and so confirms nothing in them.
    "old_name: see small 80", "old_name { date: 25 Dec 2026 }", "chld {\nDec 2026\n}", "text {\nsmall = 1\n}",
  ];
  leaves([...NEVER_SAFE, ...texts], Kinds, SCHEMA);
});

describe("with unknown fields allowed", () => {
  const options = { allowUnknownFields: true };
  const readers = {
    read: (text) => Kinds.read(text, options),
    check: (text) => Kinds.check(text, options),
  };
  const texts = ["date: 25 Dec 2026", "note: see small 80", "colour: dark small=1"];
  leaves(texts, readers, `--allow-unknown-fields ${SCHEMA}`);

  test("a warning is given once, though the text is read again", () => {
    const warnings = [];
    const onWarning = ({ line }) => warnings.push(line);
    const errors = Kinds.check("newer: 1\nsmall = 1", { ...options, onWarning });
    expect([warnings, safety(errors)]).toEqual([[1], [true]]);
  });
});

describe("in JSON", () => {
  // biome-ignore format: one line a kind
  const texts = [
    "{'text': 'http://'+host+'/x'}", "{'text': 'a' + b}", "{'text': 'it''s'}", "{'text': 'C:\\new'}",
    '{"small": 〜80}', '{"small": 1, "Small": 2}', '{"Small": 1,\n"small": 2}',
    '{"word": "a",\n"Branch": {}}', '{"numbers" [0] = 1}', '{"numbers": [1,,]}',
    '{"counts": {0x10: 1}}', '{"text": `a\nsmall: 80,\n`}', '{/* a\nsmall: 80,\n*/}',
    '{"Child": {\n"smal": 1\n}}',
  ];
  leaves(texts, Kinds.json, SCHEMA, "json");
});

test("each example of the table in docs/errors.md is mended just where the table says", () => {
  // biome-ignore format: one line a kind
  const anywhere = [
    ["text: “b”", 'text: "b"'], ["text: ‘b’", "text: 'b'"], ["text: «b»", 'text: "b"'], ["text: 「b」", 'text: "b"'],
    ["small：1", "small:1"], ["numbers: 【1、2】", "numbers: [1,2]"],
    ["small = 1", "small: 1"], ["numbers: [1,]", "numbers: [1]"],
    ["// why", "# why"], ["small: 1 /* why */", "small: 1 # why"],
  ];
  // biome-ignore format: one line a kind
  const withSchema = [
    ["small 1", "small: 1"], ["smallCount: 1", "small_count: 1"], ["colour: colour_red", "colour: COLOUR_RED"],
  ];
  const wrong = [...anywhere, ...withSchema].map(([text]) => text);
  expect(fixed(wrong, SCHEMA)).toEqual([...anywhere, ...withSchema].map(([, right]) => right));
  expect(fixed(wrong, "--no-schema")).toEqual([
    ...anywhere.map(([, right]) => right),
    ...withSchema.map(([text]) => text),
  ]);
  expect(fixed(["{text: 'b',}"], SCHEMA, "json")).toEqual(['{"text": "b"}']);
});

test("a line that cannot be mended does not keep the others from it", () => {
  // The fix is safe on just the lines that end in "<-".
  const marked = [
    "smal: “a”\nsmall = 1<-",
    "large = 1<-\nSmall: 1\nsmall: 2\nflag = true<-",
    "small: 〜80\nlarge = 1<-",
    "chld {\n  small = 1\n}\nlarge = 1<-",
    "text: two words\n  small = 1\nlarge = 1<-",
    "large = 1<-\ntext: <<EOF\nsmall = 1\nEOF\nflag = true",
  ];
  const texts = marked.map((text) => text.replaceAll("<-", ""));
  expect(fixed(texts, SCHEMA)).toEqual(marked.map((text) => text.replace(/ =(.*)<-/g, ":$1")));
  for (const [i, text] of texts.entries()) {
    const safe = Kinds.check(text).flatMap(({ fix, line }) => (fix?.safe ? line : []));
    expect(safe).toEqual(marked[i].split("\n").flatMap((it, k) => (/<-/.test(it) ? k + 1 : [])));
  }
});

test("a required field that a slip had hidden is no new error", () => {
  expect(safety(Net.check("layer {\n  frozen = true\n}\n"))).toEqual([true]);
});

test("a fix before the limit on errors is judged, but not one of a name", () => {
  const text = `Small: 1\n${"numbers = 1\n".repeat(500)}small: 2`;
  expect(safety(Kinds.check(text, { maxErrors: 3 }))).toEqual([false, true, true, false]);
});

test("many pieces of one string are all mended in one go", () => {
  const text = `text: ${"“a”\n".repeat(2000)}`;
  expect(fixed([text], SCHEMA)).toEqual([text.replace(/[“”]/g, '"')]);
  expect(safety(Kinds.check(text, { maxErrors: Infinity }))).toEqual(Array(2000).fill(true));
});

test("the verdict is the same in chunks, in a stream and after a byte order mark", async () => {
  const text = `\ufeff${"numbers: 1\n".repeat(3000)}text = “a”\n`;
  const inputs = [text, Buffer.from(text), cut(text, [100])];
  for (const input of inputs) {
    const thrown = [parse, Kinds.read].map((read) => errorOf(() => read(input)));
    expect(safety([...thrown, ...Kinds.check(input)])).toEqual([true, true, true, true]);
  }
  await expect(collect(streamFields(inputs[2]))).rejects.toMatchObject({ fix: { safe: true } });
});

test("in a text that is too long to be kept, only the command finds a fix safe", () => {
  const text = `${"# a comment\n".repeat(100_000)}small = 1\n`;
  for (const input of [text, cut(text, [65_536])]) {
    expect(safety([errorOf(() => Kinds.read(input)), ...Kinds.check(input)])).toEqual([
      false,
      false,
    ]);
  }
  expect(fixed([text], SCHEMA)[0] === text.replace(" =", ":")).toBe(true);
});

test("reading a text again leaves the target of a merge alone", () => {
  const target = Kinds.read("");
  expect(outcome(() => Kinds.merge(target, "numbers: 1\nsmall = 1")).error.fix.safe).toBe(true);
  expect([target.numbers, target.small]).toEqual([[1n], 0]);
});

test("the case of a unit is left alone", () => {
  const files = {
    "q.proto":
      'syntax = "proto3"; message Q { enum U { MB = 0; BYTES = 1; MWH = 2; MBPS = 3; } U u = 1; }',
  };
  const cwd = folderWith({
    ...files,
    "a.txtpb": "u: Mbps",
    "b.json": '{"u": "mWh"}',
    "c.txtpb": "u: Bytes",
  });
  run("check --fix --proto q.proto --type Q a.txtpb b.json c.txtpb", { cwd });
  const after = ["a.txtpb", "b.json", "c.txtpb"].map((name) =>
    readFileSync(join(cwd, name), "utf8"),
  );
  expect(after).toEqual(["u: Mbps", '{"u": "mWh"}', "u: BYTES"]);
});

test("strings on several lines are joined only where they cannot be several values", () => {
  const [list, repeated, single] = ["texts: [\n“a”\n“b”\n]", "texts: “a”\n“b”", "text: “a”\n“b”"];
  expect(fixed([list, repeated, single], SCHEMA)).toEqual([list, repeated, 'text: "a"\n"b"']);
  expect(fixed([list, single], "--no-schema")).toEqual([list, 'text: "a"\n"b"']);
});

test("a fix does not hide a line beside it that would then be misread", () => {
  const texts = [
    'text: "a"\n“Do not edit”',
    'text = "a"\n"""The name."""',
    "text = \"a\"\n'the name'",
    "Numbers:\n- 38",
    "numbers: [1,500、2,500]",
    'texts = ["a”, “b"]',
    "small = 1\n; large: 2",
    "small = 1; large: 2",
  ];
  expect(fixed(texts, SCHEMA)).toEqual(texts);
  expect(texts.flatMap((text) => safety(Kinds.check(text)))).not.toContain(true);
});

test("a letter between two numbers gets no colon, though it is a field", () => {
  const schema = 'syntax = "proto3"; message Q { int32 size = 1; int32 x = 2; }';
  const cwd = folderWith({ "q.proto": schema, "a.txtpb": "size: 20 x 30", "b.txtpb": "x 30" });
  run("check --fix --proto q.proto --type Q a.txtpb b.txtpb", { cwd });
  const after = ["a.txtpb", "b.txtpb"].map((name) => readFileSync(join(cwd, name), "utf8"));
  expect(after).toEqual(["size: 20 x 30", "x: 30"]);
});
