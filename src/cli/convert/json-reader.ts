import {
  type DescMessage,
  fromJsonString,
  type Message,
  type Registry,
  toBinary,
} from "@bufbuild/protobuf";
import { json } from "../../dialects/json/json.js";
import { clip, printable } from "../../errors/printable.js";
import type { MessageOptions } from "../../message/reading.js";
import type { MessageType } from "../../project/schema.js";
import { isRequired, Presence } from "../../runtimes/protobuf-es-descriptors.js";
import type { Input } from "../../source/source.js";
import { RECURSION_LIMIT, wholeText } from "../../textproto/options.js";
import { Tokenizer } from "../../tokenizer/tokenizer.js";
import { BadInput } from "../exit.js";
import { warn } from "../report.js";

/** The binary form of a message in ProtoJSON. */
export function encodeJson(
  { desc, schema }: MessageType,
  input: Input,
  options: MessageOptions,
): Uint8Array {
  const text = wholeText(input, options).text;
  checkTokens(text, options);
  const name = printable(options.fileName ?? "");
  const prepared = (type: DescMessage | undefined): DescMessage | undefined =>
    type && options.allowPartial ? dropRequired(type) : type;
  const registry = {
    getMessage: (typeName) => prepared(schema.getMessage(typeName)),
    getExtension(typeName) {
      const extension = schema.getExtension(typeName);
      prepared(extension?.message);
      return extension;
    },
  } as Registry;
  // The runtime counts the top level too.
  const recursionLimit = (options.recursionLimit ?? RECURSION_LIMIT) + 1;
  const read = (ignoreUnknownFields: boolean): Message =>
    fromJsonString(desc, text.replace(/^\ufeff/, ""), {
      registry,
      ignoreUnknownFields,
      recursionLimit,
    });
  prepared(desc);

  function readLeniently(): Message {
    try {
      return read(false);
    } catch (error) {
      const message = read(true);
      warn(
        `${name} has parts that the schema lacks, which are left out; the first: ${reasonOf(error)}`,
      );
      return message;
    }
  }
  try {
    return toBinary(desc, options.allowUnknownFields ? readLeniently() : read(false));
  } catch (error) {
    throw new BadInput(`${name} is not a ${desc.name} in json form: ${reasonOf(error)}`);
  }
}

function reasonOf(error: unknown): string {
  return clip((error as Error).message, 300);
}

/** Throws at a malformed token, or at a 64-bit integer that `JSON.parse` would round. */
function checkTokens(text: string, { fileName }: MessageOptions): void {
  const t = new Tokenizer(text, { dialect: json, fileName, strictUtf8: true });
  for (; !t.atEnd(); t.nextToken()) {
    if (t.kind === "INVALID") throw t.unexpected("JSON");
    const value = t.kind === "INTEGER" && t.end - t.start > 15 && t.text.length <= 20 && t.value;
    if (typeof value === "bigint" && value < 2n ** 64n && BigInt(Number(value)) !== value) {
      const hint = "put it in quotes, as ProtoJSON does";
      throw t.parseError(`${value} is not exact as a JSON number`, { code: "OUT_OF_RANGE", hint });
    }
  }
}

const partial = new WeakSet<DescMessage>();

/** Makes the required fields in reach of a type optional, since the runtime encodes no partial message. */
function dropRequired(type: DescMessage): DescMessage {
  if (partial.has(type)) return type;
  partial.add(type);
  for (const field of type.fields) {
    if (isRequired(field)) Object.assign(field, { presence: Presence.Explicit });
    if (field.message) dropRequired(field.message);
  }
  return type;
}
