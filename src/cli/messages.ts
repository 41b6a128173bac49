// Messages in each form, for `convert`. All but reading text is protobufjs's work.
import protobuf, { type Type } from "protobufjs";
import protojson from "protobufjs/ext/protojson.js";
import textformat from "protobufjs/ext/textformat.js";
import { printable } from "../errors/printable.js";
import type { Target } from "../message/plan.js";
import type { MessageOptions } from "../message/reader.js";
import { fromText } from "../runtimes/protobufjs.js";
import { RECURSION_LIMIT, wholeText } from "../textproto/options.js";
import type { Form } from "./convert.js";
import { attempt, Exit } from "./failure.js";
import { checkJson, restoreNames, shortenFloats } from "./repairs.js";
import { warn } from "./report.js";

/** protobufjs writes text a character at a time, and a larger message can exhaust the heap. */
const LARGEST_FOR_TEXT = 64e6;

// protobufjs decodes a 64-bit map key as its eight bytes, which its own writers then misread.
protobuf.util.longToHash = String;

/** Reads a message in any form. */
export function readMessage(
  type: Type,
  chunks: Iterable<Uint8Array>,
  form: Form,
  options: MessageOptions,
): object {
  protobuf.util.recursionLimit = protobuf.Reader.recursionLimit =
    options.recursionLimit ?? RECURSION_LIMIT;
  if (form === "text") return fromText(type, chunks, options);
  const doing = `${printable(options.fileName ?? "")} is not a ${type.name} in ${form} form`;
  if (form === "binary") {
    const reader = protobuf.Reader.create(Buffer.concat([...chunks]));
    reader.discardUnknown = false;
    return attempt(doing, () => type.decode(reader), Exit.BadInput);
  }
  const { text } = wholeText(chunks, options);
  checkJson(text, options);
  const ignoreUnknownFields = options.allowUnknownFields ?? false;
  return attempt(
    doing,
    () => protojson.fromJsonString(type, text.replace(/^\ufeff/, ""), { ignoreUnknownFields }),
    Exit.BadInput,
  );
}

/** A message in any form. JSON is left as a value, for the caller to write out in pieces. */
export function writeMessage(
  type: Type,
  message: object,
  form: Form,
  fileName: string,
): string | Uint8Array | { json: unknown } {
  const name = printable(fileName);
  function write(): string | Uint8Array | { json: unknown } {
    if (form === "binary") return type.encode(message).finish();
    shortenFloats(type, message as Target);
    if (form === "text") {
      if (type.encode(message).finish().length > LARGEST_FOR_TEXT) {
        throw new RangeError(
          `the message is over ${LARGEST_FOR_TEXT / 1e6} MB; use JSON or binary`,
        );
      }
      const text = textformat.toText(type, message, { unknowns: true });
      return text && `${restoreNames(text, type)}\n`;
    }
    if (hasUnknownFields(message)) {
      warn(`${name} has fields that the schema lacks; JSON leaves them out`);
    }
    return { json: protojson.toJson(type, message) };
  }
  return attempt(`cannot write ${name} as ${form}`, write, Exit.BadInput);
}

function hasUnknownFields(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return false;
  return (
    (value instanceof protobuf.Message && Object.hasOwn(value, "$unknowns")) ||
    Object.values(value).some(hasUnknownFields)
  );
}
