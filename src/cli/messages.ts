// Messages in each form, for `convert`. All but reading text is protobufjs's work.
import protobuf, { type Type } from "protobufjs";
import protojson from "protobufjs/ext/protojson.js";
import textformat from "protobufjs/ext/textformat.js";
import { printable } from "../errors/printable.js";
import type { MessagePlan } from "../message/plan.js";
import type { MessageOptions } from "../message/reader.js";
import { fromText } from "../runtimes/protobufjs.js";
import { planOf, resolverOf } from "../runtimes/protobufjs-plan.js";
import { Output } from "../textproto/format/output.js";
import { Grammar, Step } from "../textproto/grammar.js";
import { RECURSION_LIMIT, wholeText } from "../textproto/options.js";
import { skipScalar } from "../textproto/scalars.js";
import { Tokenizer } from "../tokenizer/tokenizer.js";
import { badEncoding } from "../tokenizer/unexpected.js";
import type { Form } from "./convert.js";
import { attempt, Exit } from "./failure.js";
import { warn } from "./report.js";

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
  const problem = badEncoding(text, 0);
  if (problem) throw new Tokenizer(text, options).parseError(problem.reason, problem);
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
    if (form === "text") {
      const text = textformat.toText(type, message, { unknowns: true });
      return text && `${restoreNames(text, type)}\n`;
    }
    if (hasUnknownFields(message))
      warn(`${name} has fields that the schema lacks; JSON leaves them out`);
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

/** protobufjs writes a field named `fooBar` as `foo_bar`, which no reader would accept. */
function restoreNames(text: string, type: Type): string {
  const fold = (name: string): string => name.replaceAll("_", "").toLowerCase();
  const resolver = resolverOf(type);
  const grammar = new Grammar(text, { recursionLimit: Infinity });
  const output = new Output(text);
  const plans: (MessagePlan | undefined)[] = [planOf(type)];
  let inner: MessagePlan | undefined;
  for (let step = grammar.next(); step !== Step.End; step = grammar.next()) {
    const plan = plans.at(-1);
    if (step === Step.Scalar) skipScalar(grammar.tokenizer);
    else if (step === Step.MessageStart) plans.push(inner);
    else if (step === Step.MessageEnd) plans.pop();
    else if (step === Step.Name && plan) {
      const find = (name: string) =>
        plan.field(name) ?? resolver.extension(plan, name.slice(1, -1));
      const names = (): string[] => [
        ...plan.byName.keys(),
        ...resolver.extensionNames(plan).map((full) => `[${full}]`),
      ];
      const written = grammar.name;
      const name = find(written)
        ? written
        : (names().find((known) => fold(known) === fold(written)) ?? written);
      inner = find(name)?.message?.();
      output.keep(grammar.nameStart);
      output.replace(grammar.nameEnd, name);
    } else inner = undefined;
  }
  output.keep(text.length);
  return output.toString();
}
