// Runs as a worker: feeds mutants to everything, and posts each first so that a hang can be named.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { ParseError, Tokenizer } from "lookingat";
import * as dialects from "lookingat/dialects";
import { format, parse, parseDocument, streamFields } from "lookingat/textproto";
import { assertLossless } from "../support/laws.js";
import { randomSource } from "../support/random.js";
import { loadSchema, runtimesOf } from "../support/schema.js";
import { mutate } from "./mutate.js";
import { compileFirst, mutateSchema } from "./schemas.js";

const random = randomSource(workerData.seed);
const pick = (items) => items[random(items.length)];
const schema = loadSchema("fixtures");
const TEXTS = Object.entries({
  net: "Net",
  mistakes: "Net",
  literals: "Kinds",
  kinds: "Kinds",
  legacy: "Legacy",
}).map(([name, type]) => [
  readFileSync(`fixtures/${name}.txtpb`, "utf8"),
  runtimesOf(schema, `demo.${type}`),
]);
const JSONS = ["Kinds", "Known"].map((type) => [
  readFileSync(`fixtures/${type.toLowerCase()}.json`, "utf8"),
  runtimesOf(schema, `demo.${type}`),
]);
const containers = {
  "(": { close: ")", tokenize: true },
  "[": { close: "]" },
  '"': { close: '"' },
};
const SAMPLES = [
  [dialects.protobuf, TEXTS[2][0]],
  [dialects.proto, "a.b = -0X1F /* c */ \"d\\777\\ud83d\" 'e' // f\n[g = 1.5e3, h = inf] # /"],
  [dialects.json, '{"a": [1, -2.5e3, true, null], "b": "\\u00e9\\n", "c": "QUJD"}'],
  [dialects.lenientJson, '{a: [0x1F, 017, 0x1p3, -inf], # c\n \'b\': "\\uffe9\\101", "c.d": "12"}'],
  [dialects.cmake, 'set(A "b\\\n${c}" [=[d]=] e\\ f;g) # h\n#[[i]]'],
  [
    dialects.xpath,
    "for $a in //p:*[@b = 'c''d'] (: e :) return element f { 1.5e3 div -count(child::*) }",
  ],
  [dialects.grammar, "%A := ~b %C\r\n%C := ~:= ~;\n"],
  [dialects.prose, "On Mon 2023-10-30T21:30:00Z, at 9:30 pm, the café's 1,234.5 (-4) were 1e3."],
  [dialects.words({ containers }), 'a\\ b (c [d (e] "f)" -) g # h\n(i'],
];
const CONSUMERS = Object.getOwnPropertyNames(Tokenizer.prototype).filter((name) =>
  /^(consume|tryConsume|lookingAt)(?!Enum|Kind|$)/.test(name),
);

const describe = (error) => [
  error.message,
  error.code,
  error.end,
  error.hint,
  error.path,
  error.frame(),
];

/** What a function gives, or its ParseError. Any other exception is a failure. */
function outcome(run) {
  try {
    return { value: run() };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return { error: describe(error) };
  }
}

function chunksOf(whole) {
  const chunks = [];
  for (let at = 0; at < whole.length; at += chunks.at(-1).length) {
    chunks.push(whole.slice(at, at + 1 + random(40)));
  }
  return chunks;
}

/** Some mutants become bytes, in either encoding, with one of them damaged. */
function asInput(text) {
  if (random(5)) return random(10) ? text : text.replaceAll("\n", pick(["\r", "\r\n"]));
  const bytes = random(3) ? Buffer.from(text) : Buffer.from(`\ufeff${text}`, "utf16le");
  bytes[random(bytes.length + 1)] = random(256);
  return bytes;
}

/** The outcome of a reader, which is the same in chunks, and with no fast lane. */
function sameEveryWay(reader, input) {
  const result = outcome(() => reader(input));
  assert.deepEqual(
    outcome(() => reader(chunksOf(input))),
    result,
  );
  assert.deepEqual(
    outcome(() => reader(input, { fastLane: false })),
    result,
  );
  return result;
}

function readJson(input, { json }) {
  const options = { ignoreUnknownFields: !random(4), onWarning: describe };
  const read = sameEveryWay((from, more) => json.read(from, { ...options, ...more }), input);
  const check = (from, more) => json.check(from, { ...options, ...more }).map(describe);
  assert.equal(sameEveryWay(check, input).value.length > 0, "error" in read);
  if (!read.value) return;
  assert(outcome(() => json.merge(read.value, input, options)).value);
  if (typeof input === "string") JSON.parse(input.replace(/^\ufeff/, ""));
}

async function readTextFormat(input, runtime) {
  const options = { allowUnknownFields: !random(4), onWarning: describe };
  const readers = [
    parse,
    format,
    (from) => String(parseDocument(from)),
    (from, more) => runtime.read(from, { ...options, ...more }),
    (from, more) => runtime.check(from, { ...options, ...more }).map(describe),
  ];
  const [parsed, formatted, , read, checked] = readers.map((reader) => sameEveryWay(reader, input));
  assert.equal(checked.value.length > 0, "error" in read);
  if (read.value) outcome(() => runtime.merge(read.value, input, options));
  if (formatted.value) assert.equal(format(formatted.value), formatted.value);
  if (parsed.value && formatted.value !== undefined && typeof input === "string") {
    assertLossless(input);
  }
  try {
    for await (const field of streamFields(chunksOf(input))) assert(field.start < field.end);
    assert(parsed.value);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    assert.deepEqual(describe(error), parsed.error);
  }
}

function readTokens(input, dialect) {
  const comments = pick(["keep", "skip"]);
  const [whole, chunked] = [input, chunksOf(input)].map(
    (from) => new Tokenizer(from, { dialect, comments }),
  );
  while (!whole.atEnd()) {
    const [consumer, state, raw] = [
      pick(CONSUMERS),
      pick(dialect.states ?? ["DEFAULT"]),
      random(30),
    ];
    const step = (t) => {
      const results = [t.peek(0), outcome(() => t[consumer]())];
      if (raw === 0) results.push(outcome(() => t.readUntil(" ")));
      if (raw === 1) results.push(outcome(() => t.nextChar()));
      if (raw === 2) t.state = state;
      t.nextToken();
      return results;
    };
    assert.deepEqual(step(chunked), step(whole));
  }
  if (dialect === dialects.grammar) outcome(() => dialects.parseGrammar(input));
}

for (const deadline = Date.now() + 1000 * workerData.seconds; Date.now() < deadline; ) {
  const [[text, runtimes], [dialect, sample]] = [pick(TEXTS), pick(SAMPLES)];
  const [mutant, other] = [text, sample].map((from) => asInput(mutate(from, random)));
  parentPort.postMessage(mutant);
  await readTextFormat(mutant, pick(runtimes));
  const [json, readers] = pick(JSONS);
  const jsonMutant = asInput(mutate(json, random));
  parentPort.postMessage(jsonMutant);
  readJson(jsonMutant, pick(readers));
  parentPort.postMessage(other);
  readTokens(other, dialect);
  const sources = mutateSchema(random, 1 + random(6));
  const [name] = Object.keys(sources);
  sources[name] = asInput(sources[name]);
  parentPort.postMessage(sources[name]);
  compileFirst(sources);
}
