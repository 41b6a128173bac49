// Many messages in one input.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { create, fromJsonString, toBinary, toJson } from "@bufbuild/protobuf";
import { sizeDelimitedDecodeStream, sizeDelimitedEncode } from "@bufbuild/protobuf/wire";
import { describe, expect, onTestFinished, test } from "vitest";
import { COMMAND, folderWith, run } from "../../support/command.js";
import { collect } from "../../support/helpers.js";
import { schema } from "../../support/schemas.js";

const Net = schema.registry.getMessage("demo.Net");
const NET = `--proto ${resolve("fixtures/net.proto")} --type Net`;
const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
const convert = (from, to, input, flags = NET) =>
  run(`convert ${flags} --from ${from} --to ${to}`, { input });

// Three messages as @grpc/grpc-js 1.14 sent them, and the first of them compressed in each way.
const GRPC = "000000000e 0a016118ffffffffffffffffff01 0000000000 0000000008 12060a02c3a92001";
const DEFLATED = "010000000f 789ce3624c94f80f038c003c06097d";
const GZIPPED = "010000001b 1f8b0800000000000003e3624c94f80f038c00017bb3cf0e000000";

const SAME = {
  grpc: hex(GRPC),
  delimited: hex("0e 0a016118ffffffffffffffffff01 00 08 12060a02c3a92001"),
  jsonl: Buffer.from(
    '{"name":"a","seed":"18446744073709551615"}\n{}\n{"layer":[{"name":"é","phase":"TEST"}]}\n',
  ),
  text: Buffer.from(`# message 1
name: "a"
seed: 18446744073709551615
# message 2
# message 3
layer {
  name: "é"
  phase: TEST
}
`),
};
const STREAMS = ["grpc", "delimited", "jsonl"];

test.each(Object.keys(SAME))("%s converts to each other form of many messages", (from) => {
  for (const to of from === "text" ? STREAMS : Object.keys(SAME)) {
    expect(convert(from, to, SAME[from]), to).toMatchObject({
      status: 0,
      err: "",
      bytes: SAME[to],
    });
  }
});

test("messages of any size agree with protobuf-es, wherever the chunks end", async () => {
  const sizes = [0, 125, 126, 16_380, 16_381, 200_000, ...Array(3000).keys()];
  const messages = sizes.map((size) =>
    create(Net, { name: "é".repeat(size % 2) + "n".repeat(size) }),
  );
  const delimited = Buffer.concat(messages.map((message) => sizeDelimitedEncode(Net, message)));
  const { out } = convert("delimited", "jsonl", delimited);
  expect(
    out
      .trimEnd()
      .split("\n")
      .map((line) => fromJsonString(Net, line)),
  ).toEqual(messages);
  const back = convert("grpc", "delimited", convert("jsonl", "grpc", out).bytes).bytes;
  const read = await collect(
    sizeDelimitedDecodeStream(
      Net,
      (async function* () {
        yield back;
      })(),
    ),
  );
  expect(read.map((message) => toJson(Net, message))).toEqual(
    messages.map((message) => toJson(Net, message)),
  );
}, 30_000);

test("messages of a text are not merged without a word", () => {
  const two = '# message 1\nname: "a"\n# message 2\nseed: 1\n';
  for (const [text, to] of [
    [two, "json"],
    [two, "binary"],
    [two.slice(12), "jsonl"],
  ])
    expect(convert("text", to, text)).toMatchObject({
      status: 0,
      err: expect.stringContaining("is read as one"),
    });
  expect(convert("text", "jsonl", two.replace("2", "3")).err).toMatch(
    "left out after message 1 (at line 1)",
  );
});

describe("a stream as text", () => {
  const COMMENTS = "# a comment that is long enough to fill more than a chunk\n".repeat(3000);
  const A_AND_B = '{"name":"a"}\n{"name":"b"}\n';
  const read = (text, flags = NET) => convert("text", "jsonl", text, flags);

  // Version 1 of the format, as the release wrote it. The file must never be changed.
  test.each([
    ["as it was written", (text) => text],
    ["with CRLF and a byte order mark", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["with CR", (text) => text.replaceAll("\n", "\r")],
    ["in UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["with no last line end", (text) => text.trimEnd()],
    ["after many comments", (text) => COMMENTS + text],
    ["formatted", (input) => run("fmt", { input }).out],
  ])("that version 1 stored reads the same %s", (_, save) => {
    const { status, out, err } = read(
      save(`${readFileSync("spec/protobuf/convert/stream-v1.txtpb")}`),
    );
    expect([
      status,
      err,
      out
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ]).toEqual([
      0,
      "",
      [
        {},
        { name: "a\n# message 3\n", seed: "18446744073709551615" },
        {},
        {},
        { layer: [{ name: "é", phase: "TEST" }, { name: "# message 6" }] },
        {},
      ],
    ]);
  });

  test.each([
    "# message 2 is the retry of this one",
    "# message 2: see below",
    "  # message 2",
    "#message 2",
    "# message 22 was lost",
    "layer { name: 'x' } # message 2",
  ])("is not split at %j", (line) => {
    const { out, err } = read(`# message 1\nname: "a"\n${line}\nseed: 1\n# message 2\nname: "b"\n`);
    const messages = out
      .trimEnd()
      .split("\n")
      .map((json) => JSON.parse(json));
    expect([messages, err]).toMatchObject([[{ name: "a", seed: "1" }, { name: "b" }], ""]);
  });

  test.each(["  #message 2 (edited)", "# message 2 ", "# message 2:"])(
    "warns of %j where that heading is missing",
    (line) => {
      expect(read(`# message 1\nname: "a"\n${line}\nseed: 1\n`)).toMatchObject({
        out: '{"name":"a","seed":"1"}\n',
        err: expect.stringMatching(
          /line 3 is read as a comment in message 1.*exactly "# message 2"/,
        ),
      });
    },
  );

  test.each([
    [1, 1, /message 2 \(at line 3\).* out of order: its heading has the number 1, not 2/],
    [1, 0, /number 0, not 2/],
    [2, 3, /message 1 \(at line 1\).* number 2, not 1/],
  ])("with the numbers %i and %i is read whole, with a warning", (a, b, words) => {
    expect(read(`# message ${a}\nname: "a"\n# message ${b}\nname: "b"\n`)).toMatchObject({
      status: 0,
      out: A_AND_B,
      err: expect.stringMatching(words),
    });
  });

  test.each([
    ["a late heading", `name: "a"\n${COMMENTS}# message 2\nseed: 1\n`, true],
    ["a heading across two chunks", `name: "a"\n#${"x".repeat(65_520)}\n# message 2\n`, true],
    ["a heading on its last line", 'name: "a"\n# message 2', true],
    ["only damaged headings", '#message 1\nname: "a"\n#message 2\n', true],
    ["a sentence", '# message 2 is elsewhere\nname: "a"\n', false],
  ])("is one message if it has %s, and may warn", (_, text, warns) => {
    const { out, err } = read(text);
    expect([out.split("\n").length, err.includes("is read as one")]).toEqual([2, warns]);
  });

  test.each(STREAMS)("with no messages, or one that is empty, comes back as such in %s", (form) => {
    const empty = convert("jsonl", form, "{}\n").bytes;
    for (const bytes of [Buffer.of(), empty]) {
      const text = convert(form, "text", bytes).out;
      expect(convert("text", form, text)).toMatchObject({ status: 0, err: "", bytes });
    }
  });

  test("has no messages if it is blank, and one if it has only comments", () => {
    const outputs = [read("\ufeff\r\n"), read("", ""), read("# nothing is set\n")];
    expect(outputs).toMatchObject([{ out: "" }, { status: 0, out: "" }, { out: "{}\n" }]);
    expect(convert("text", "json", "").out).toBe("{}\n");
  });
});

test("one message is a stream of one, and only such a stream is one message", () => {
  const binary = Buffer.from(toBinary(Net, create(Net, { name: "a" })));
  expect(convert("binary", "grpc", binary).bytes).toEqual(hex("0000000003 0a0161"));
  expect(convert("text", "jsonl", 'name: "a"\n# message 2\nseed: 1').out).toBe(
    '{"name":"a","seed":"1"}\n',
  );
  expect(convert("delimited", "binary", hex("03 0a0161")).bytes).toEqual(binary);
  expect(convert("jsonl", "json", '{"name":"a"}\n\n').out).toBe('{\n  "name": "a"\n}\n');
  for (const [input, words] of [
    ["", "no message"],
    [SAME.grpc, "more than one message.*--to jsonl"],
  ]) {
    const failure = { status: 1, out: "", err: expect.stringMatching(words) };
    expect(convert("grpc", "binary", input)).toMatchObject(failure);
  }
});

test.each(STREAMS)("an empty input is %s with no messages", (from) => {
  expect(convert(from, "text", "")).toMatchObject({ status: 0, out: "", err: "" });
});

test.each([
  ["CRLF, blank lines and no last line end", Buffer.from('\r\n{"name":"é"}\r\n \t\r\n{}')],
  ["CR", Buffer.from('{"name":"é"}\r{}\r')],
  ["a byte order mark", Buffer.from('\ufeff\n{"name":"é"}\n{}\n')],
  ["UTF-16", Buffer.from('\ufeff{"name":"é"}\r\n{}\r\n', "utf16le")],
])("JSON lines may have %s", (_, input) => {
  expect(convert("jsonl", "delimited", input).bytes).toEqual(hex("04 0a02c3a9 00"));
});

test("the names of files give the forms, and a stream goes to JSON lines by default", () => {
  const cwd = folderWith({ "a.ndjson": SAME.jsonl, "a.txtpb": "a { b: 1 }" });
  const read = (name) => readFileSync(join(cwd, name));
  run(`convert ${NET} a.ndjson -o b.txtpb`, { cwd });
  run(`convert ${NET} b.txtpb -o c.jsonl`, { cwd });
  expect([read("b.txtpb"), read("c.jsonl")]).toEqual([SAME.text, SAME.jsonl]);
  expect(run(`convert ${NET} --from grpc --enum-numbers`, { input: SAME.grpc }).out).toBe(
    `${SAME.jsonl}`.replace('"TEST"', "1"),
  );
  run("convert a.txtpb -o d.jsonl", { cwd });
  expect(`${read("d.jsonl")}`).toBe('{"a":{"b":1}}\n');
});

test("with no schema, binary streams convert to each other, and to text by number", () => {
  expect(convert("grpc", "delimited", SAME.grpc, "").bytes).toEqual(SAME.delimited);
  expect(convert("delimited", "text", hex("02 0801 03 120161"), "").out).toBe(
    '# message 1\n1: 1\n# message 2\n2: "a"\n',
  );
  expect(convert("grpc", "jsonl", SAME.grpc, "")).toMatchObject({
    status: 2,
    err: expect.stringMatching(/needs a schema.*--to text/),
  });
});

// Each starts with one good message, which is empty.
// biome-ignore format: a table
test.each([
  ["delimited", "00 05 0a01", /message 2 \(at byte 1\) of <stdin> is cut short, after 2 of its 5 bytes/],
  ["delimited", "00 80", /message 2 \(at byte 1\).* cut short, inside its length/],
  ["delimited", "00 ffffffff07 0a", /cut short, after 1 of its 2147483647 bytes/],
  ["delimited", "00 8080808008", /2 GiB or more/],
  ["delimited", `00 ${"80".repeat(11)}`, /2 GiB or more/],
  ["delimited", "00 02 0a05", /message 2 \(at byte 1\).* not a message of type Net in binary form/],
  ["delimited", "00 02 1200", /message 2 .* in layer\[0\], .*required.*--allow-partial/],
  ["delimited", "00 05 1801 0a01ff", /cannot write message 2 \(at byte 1\) of <stdin> as jsonl: in name/],
  ["grpc", "0000000000 000000", /message 2 \(at byte 5\).* cut short, inside its length/],
  ["grpc", "0000000000 00ffffffff", /2 GiB or more/],
  ["grpc", "0000000000 0a0161", /no frame of gRPC.* 0x0A/],
  ["grpc", `0000000000 ${DEFLATED}`, /message 2 \(at byte 5\).* is compressed;/],
  ["grpc", `0000000000 ${GZIPPED}`, /is compressed with gzip/],
])("%s %s is refused, after the messages before it", (from, digits, words) => {
  const failure = { status: 1, out: "{}\n", err: expect.stringMatching(words) };
  expect(convert(from, "jsonl", hex(digits))).toMatchObject(failure);
});

test.each([
  [
    "jsonl",
    '{}\n\n{"nmae": "a"}\n',
    /^<stdin>:3:2: unknown field.*3 \| \{"nmae".*in: message 2, nmae/s,
  ],
  [
    "jsonl",
    '{}\n{"name": "a"',
    /^<stdin>:2:13: expected "}" to close the "{" at line 2.*message 2/s,
  ],
  ["jsonl", '{}\n{"name": "\xe9"}', /^<stdin>:2:11: byte 0xE9 is not UTF-8.*--encoding/],
  [
    "text",
    "# message 1\n# message 2\nnmae: 1",
    /^<stdin>:3:1: unknown field.*in: message 2, nmae/s,
  ],
  ["text", '# message 1\n# message 2\nname: "\xe9"', /^<stdin>:3:8: byte 0xE9 is not UTF-8/],
])("an error in %s %j names its message and its line", (from, text, words) => {
  const failure = { status: 1, bytes: hex("00"), err: expect.stringMatching(words) };
  expect(convert(from, "delimited", Buffer.from(text, "latin1"))).toMatchObject(failure);
});

test("the trailers of gRPC-Web are no message, and tell of a call that failed", () => {
  function withTrailers(text) {
    const input = Buffer.concat([
      SAME.grpc,
      Buffer.of(0x80, 0, 0, 0, text.length),
      Buffer.from(text),
    ]);
    return convert("grpc", "jsonl", input);
  }
  expect(withTrailers("grpc-status:0\r\n")).toMatchObject({
    status: 0,
    err: "",
    bytes: SAME.jsonl,
  });
  expect(withTrailers("grpc-status: 5\r\ngrpc-message: gone\r\n").err).toMatch(
    "failed: grpc-status: 5, grpc-message: gone",
  );
});

test("fields that JSON leaves out are one warning, however many messages have them", () => {
  expect(convert("delimited", "jsonl", hex("00 02 7801 02 7801")).err).toMatch(
    /^lookingat: warning: message 2 \(at byte 1\).*\n$/,
  );
});

test.each([
  ["binary", SAME.grpc, "--from grpc"],
  ["binary", SAME.grpc.subarray(0, -1), "--from grpc"],
  ["binary", hex(GZIPPED), "--from grpc"],
  ["binary", SAME.delimited, "--from delimited"],
  ["binary", hex("03 0a0161"), "--from delimited"],
  ["binary", hex("0a05 61"), undefined],
  ["json", SAME.jsonl, "--from jsonl"],
  ["jsonl", '{\n  "name": "a"\n}\n', "--from json"],
])("another form that is taken for %s gets its flag: case %#", (from, input, flag) => {
  const { status, err } = convert(from, "text", input);
  expect([status, /--from \w+/.exec(err)?.[0]]).toEqual([1, flag]);
});

test("a stream that fails leaves the output file as it was", () => {
  const cwd = folderWith({ out: "old" });
  const good = Buffer.concat(Array(5000).fill(SAME.jsonl));
  for (const [from, input, words] of [
    ["jsonl", `${good}{`, /^<stdin>:15001:2: /],
    ["grpc", SAME.grpc.subarray(0, -1), /^lookingat: message 3 /],
  ]) {
    const result = run(`convert ${NET} --from ${from} --to text -o out`, { cwd, input });
    expect([result.status, result.err]).toEqual([1, expect.stringMatching(words)]);
  }
  expect([readdirSync(cwd), readFileSync(join(cwd, "out"), "utf8")]).toEqual([["out"], "old"]);
});

function start(from) {
  const child = spawn(process.execPath, [COMMAND, "convert", ...NET.split(" "), "--from", from]);
  onTestFinished(() => void child.kill());
  return child;
}

test.each([
  ["delimited", hex("00")],
  ["grpc", hex("0000000000")],
  ["jsonl", "{}\n"],
])(
  "from a live pipe, each message of %s comes out as it arrives",
  async (from, message) => {
    const child = start(from);
    for (let i = 0; i < 3; i++) {
      child.stdin.write(message);
      expect(`${await once(child.stdout, "data")}`).toBe("{}\n");
    }
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([0, null]);
  },
  30_000,
);

test("a stream with no end stops quietly when nobody reads the output", async () => {
  const child = start("delimited");
  const errors = collect(child.stderr);
  const feed = setInterval(() => child.stdin.write(SAME.delimited), 5);
  onTestFinished(() => clearInterval(feed));
  child.stdin.on("error", () => {});
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect([await once(child, "exit"), await errors]).toEqual([[0, null], []]);
}, 30_000);
