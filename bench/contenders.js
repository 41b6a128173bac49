import assert from "node:assert/strict";
import { fromJsonString, toBinary, toJsonString } from "@bufbuild/protobuf";
import { fromText as esOwn } from "@bufbuild/protobuf/txtpb";
import { Tokenizer, tokenize } from "lookingat";
import { format, parse } from "lookingat/textproto";
import protojson from "protobufjs/ext/protojson.js";
import textformat from "protobufjs/ext/textformat.js";
import { runtimesOf } from "../scripts/support/schema.js";
import { chunksOf, flat } from "./inputs.js";
import { chevrotainOf, isSkipped, mooLexer, TEXT_RULES, tableOf } from "./lexers.js";

// Each tokenizer gives the sum of its tokens' offsets, so that results can be compared.
function nextToken(input) {
  let sum = 0;
  for (const t = new Tokenizer(input); !t.atEnd(); t.nextToken()) sum += t.start;
  return sum;
}

const chevrotain = chevrotainOf(TEXT_RULES);
const table = tableOf(TEXT_RULES);

function ruleTable(text) {
  let sum = 0;
  for (const token of tokenize(text, { dialect: table })) sum += token.start;
  return sum;
}

function moo(text) {
  let sum = 0;
  mooLexer.reset(text);
  for (let token = mooLexer.next(); token; token = mooLexer.next()) {
    if (!isSkipped(token.type)) sum += token.offset;
  }
  return sum;
}

const toJson = (value) =>
  JSON.stringify(value, (_, item) =>
    typeof item === "bigint" ? `${item}` : item instanceof Uint8Array ? item.join() : item,
  );

/** The work to time on a set, by name, each checked against its peers. */
export function contendersFor({ texts, schema, type }) {
  const [es, js] = runtimesOf(schema, type);
  const { registry } = schema;
  const jsons = texts.map((text) => flat(toJson(parse(text))));
  const chunks = texts.map((text) => [...chunksOf(text)]);
  const protoJsons = texts.map((text) => flat(toJsonString(es.type, es.read(text), { registry })));
  const work = {
    "fromText, protobuf-es": (text) => es.read(text),
    "fromText, protobufjs": (text) => js.read(text),
    "protobuf-es's own": (text) => esOwn(es.type, text, { registry }),
    "protobufjs's own": (text) => textformat.fromText(js.type, text),
    "fromJsonString, protobuf-es": (_, i) => es.json.read(protoJsons[i]),
    "fromJsonString, protobufjs": (_, i) => js.json.read(protoJsons[i]),
    "protobuf-es's own, JSON": (_, i) => fromJsonString(es.type, protoJsons[i], { registry }),
    "protobufjs's own, JSON": (_, i) => protojson.fromJsonString(js.type, protoJsons[i]),
    nextToken,
    chevrotain,
    "rule table": ruleTable,
    moo,
    parse: (text) => parse(text),
    "JSON.parse": (_, i) => JSON.parse(jsons[i]),
    format: (text) => format(text),
    "parse, chunked": (_, i) => parse(chunks[i]),
  };
  for (const [i, text] of texts.entries()) {
    const expected = toBinary(es.type, work["protobuf-es's own"](text));
    assert(es.same(es.read(text), expected) && js.same(js.read(text), expected));
    assert(js.same(work["protobufjs's own"](text), expected));
    const fromJson = toBinary(es.type, work["protobuf-es's own, JSON"](text, i));
    for (const { same, json } of [es, js]) assert(same(json.read(protoJsons[i]), fromJson));
    for (const lexer of [chevrotain, ruleTable, moo]) assert.equal(lexer(text), nextToken(text));
    for (const same of [format(text), chunks[i]]) assert.equal(toJson(parse(same)), jsons[i]);
  }
  return work;
}
