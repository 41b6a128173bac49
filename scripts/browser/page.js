// Runs in the browser, and leaves what it found in `globalThis.results`.
import { createFileRegistry, toJson } from "@bufbuild/protobuf";
import { DurationSchema } from "@bufbuild/protobuf/wkt";
import { Tokenizer, tokenizeStream } from "lookingat";
import { prose } from "lookingat/dialects";
import { compileProtos } from "lookingat/proto";
import { checkText, fromJsonString, fromText } from "lookingat/protobuf-es";
import { format, parse, parseDocument, streamFields } from "lookingat/textproto";

function evalIsForbidden() {
  try {
    return !new Function("return true")();
  } catch (error) {
    return error instanceof EvalError;
  }
}

const bytesAt = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

/** Compiles a schema that the server has, and reads its file against that. */
async function readWithSchema() {
  const source = await bytesAt("/shop.proto");
  const set = compileProtos(["shop.proto"], (name) => (name === "shop.proto" ? source : undefined));
  const Shop = createFileRegistry(set).getMessage("Shop");
  return {
    items: toJson(Shop, fromText(Shop, await bytesAt("/data"))).item,
    seconds: Number(fromJsonString(Shop, '{"open": "90s"}').open.seconds),
    hint: checkText(Shop, "item { nmae: 1 }")[0].hint,
  };
}

async function main() {
  const fields = [];
  for await (const { value } of streamFields((await fetch("/data")).body)) fields.push(value);
  let tokens = 0;
  for await (const _token of tokenizeStream((await fetch("/data")).body)) tokens++;
  const doc = parseDocument("a: 1 # kept");
  doc.set("a", 2);
  return {
    evalIsForbidden: evalIsForbidden(),
    fields,
    tokens,
    long: new Tokenizer("18446744073709551615").consumeUInt64().toString(),
    day: new Tokenizer("2024-02-29", { dialect: prose }).value.day,
    legacy: parse(Uint8Array.of(97, 58, 34, 0x80, 34), { encoding: "windows-1252" }).a,
    edited: format(String(doc)),
    nanos: fromText(DurationSchema, "nanos: 5").nanos,
    frame: checkText(DurationSchema, "nano: 5")[0].frame(),
    withSchema: await readWithSchema(),
  };
}

globalThis.results = main();
