// The one custom option that affects reading: the name of an enum value in JSON.
import type { Message } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { tryConsumeOneOf } from "../../parsing/choice.js";
import type { ProtoTokenizer } from "./proto-tokenizer.js";

/** The numbers of the extension and of its one field, in json_enumvalue_options.proto. */
const [EXTENSION, STRING] = [998, 1];

/** Whether an extension, as it is written among some options, is that one. */
export function isEnumJson(name: string, options: Message): boolean {
  return options.$typeName.endsWith(".EnumValueOptions") && /^\.?pb\.enumvalue\.json$/.test(name);
}

/**
 * Parses what follows the option's name, into the unknown field where protobuf-es looks for it.
 *
 *     EnumJson = ".", "string", "=", STRING | "=", "{", [ "string", ":", STRING, [ "," | ";" ] ], "}"
 */
export function parseEnumJson(t: ProtoTokenizer, options: Message): void {
  const value = new BinaryWriter();
  const parseString = (separator: string): void => {
    t.consume("string");
    t.consume(separator);
    value.tag(STRING, WireType.LengthDelimited).string(t.consumeString());
  };
  if (t.tryConsume(".")) parseString("=");
  else {
    t.consume("=");
    t.consume("{");
    if (!t.lookingAt("}")) parseString(":");
    tryConsumeOneOf(t, [",", ";"]);
    t.consume("}");
  }
  const data = new BinaryWriter().bytes(value.finish()).finish();
  options.$unknown = [{ no: EXTENSION, wireType: WireType.LengthDelimited, data }];
}
