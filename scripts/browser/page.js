// Runs in the browser, and leaves what it found in `globalThis.results`.
import { DurationSchema } from "@bufbuild/protobuf/wkt";
import { Tokenizer, tokenizeStream } from "lookingat";
import { prose } from "lookingat/dialects";
import { checkText, fromText } from "lookingat/protobuf-es";
import { format, parse, parseDocument, streamFields } from "lookingat/textproto";

function evalIsForbidden() {
  try {
    return !new Function("return true")();
  } catch (error) {
    return error instanceof EvalError;
  }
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
  };
}

globalThis.results = main();
