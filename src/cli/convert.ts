import { statSync } from "node:fs";
import { dirname } from "node:path";
import type { ConvertOptions, Form } from "../convert/convert.js";
import { writeJson } from "../convert/json-printer.js";
import { format } from "../document/format/format.js";
import { printable } from "../errors/printable.js";
import { attempt, Failure } from "../project/failure.js";
import { JSON_FILE, PROTO_FILE } from "../project/files.js";
import type { MessageType } from "../project/schema.js";
import type { Text } from "../project/text.js";
import { Workspace } from "../project/workspace.js";
import { parse } from "../textproto/parse.js";
import { type Call, FORMS, JSON_FLAGS, oneOf } from "./arguments.js";
import { displayName, type InputFile, isText, withFile } from "./input.js";
import { isTerminal, print, type Sink } from "./output.js";
import { Exit, Findings, warn } from "./report.js";
import { replaceFile } from "./rewrite.js";

/** The flag that lets a fault of a binary message pass, by the option that it sets. */
const REMEDIES = {
  recursionLimit: " (the limit is --recursion-limit)",
  allowPartial: " (--allow-partial allows that)",
};

/** `lookingat convert`: text format to JSON, or with a schema any form to any other. */
export async function convert(call: Call): Promise<Exit> {
  const findings = new Findings();
  await findings.during(displayName(call.files[0]), () => convertFile(call, findings));
  findings.finish();
  return findings.status;
}

async function convertFile(
  { files: [file], flags, options, schemas }: Call,
  findings: Findings,
): Promise<void> {
  const workspace = new Workspace(schemas);
  const output = flags.output === "-" ? undefined : flags.output;
  const hasSchema =
    workspace.hasChosenSchema || (await workspace.projectOf(dirname(file)))?.ruleFor(file);
  const fromName = flags.from ?? (hasSchema ? await formOf(file, workspace) : undefined);
  const from = oneOf("from", fromName ?? "text", FORMS);
  const toName = flags.to ?? (output && (await formOf(output, workspace)));
  const to = oneOf("to", toName ?? "json", FORMS);
  const jsonFlag = JSON_FLAGS.find((flag) => flags[flag]);
  if (jsonFlag && to !== "json") {
    throw new Failure(`--${jsonFlag} is for JSON, and the output is ${to}`);
  }
  if (output !== undefined) refuseInputs(output, [file, schemas.descriptorSet, ...schemas.protos]);
  else if (to === "binary" && isTerminal(1)) {
    throw new Failure("will not write binary to a terminal; use -o FILE or a pipe");
  }

  async function read({ chunks, ...opened }: InputFile): Promise<(sink: Sink) => void> {
    const text = {
      ...opened,
      head: from === "text" ? opened.head : "",
      encoding: options.encoding,
    };
    const reading = {
      ...options,
      fileName: opened.fileName,
      onWarning: findings.warning,
      onSkip: findings.skip,
      protoNames: flags["proto-names"],
      enumNumbers: flags["enum-numbers"],
      emitDefaults: flags["emit-defaults"],
    };
    const type = await typeOf(text, workspace, findings);
    if (type) {
      const { schema } = type;
      try {
        const pieces = await convertMessage(type, chunks, [from, to], reading);
        if (output !== undefined) refuseInputs(output, [schema.source.descriptorSet]);
        return (sink) => pieces.forEach((piece) => void sink(piece));
      } finally {
        for (const error of [...schema.errors, ...schema.absent.values()]) findings.error(error);
      }
    }
    if (from === "binary" && to === "text") {
      const pieces = await convertMessage(undefined, chunks, [from, to], reading);
      return (sink) => pieces.forEach((piece) => void sink(piece));
    }
    if (from === "text" && to === "json" && !jsonFlag) {
      const value = parse(chunks, reading);
      return (sink) => writeJson(value, sink);
    }
    if (from === "text" && to === "text") {
      const formatted = format(chunks, reading);
      return (sink) => sink(formatted);
    }
    const what = from === "text" && jsonFlag ? `--${jsonFlag}` : `converting ${from} to ${to}`;
    const or = from === "binary" ? "; without one, --to text prints the fields by number" : "";
    throw new Failure(`${what} needs a schema: add --proto or --descriptor-set, and --type${or}`);
  }

  const write = await withFile(file, read);
  if (findings.status !== Exit.Success) return;
  if (output === undefined) write(print);
  else replaceFile(output, write);
}

async function convertMessage(
  known: MessageType | undefined,
  chunks: Iterable<Uint8Array>,
  [from, to]: readonly [Form, Form],
  options: ConvertOptions,
): Promise<Uint8Array[]> {
  const { ConvertError, fromBinary, toBinary, UNKNOWN_TYPE } = await import(
    "../convert/convert.js"
  );
  const type = known ?? UNKNOWN_TYPE;
  const name = printable(options.fileName ?? "");
  let lead = `${name} is not a ${known?.desc.name ?? "message"} in binary form`;
  try {
    const bytes = toBinary(type, chunks, from, options);
    lead = `cannot write ${name} as ${to}`;
    const { pieces, droppedFields } = fromBinary(type, bytes, to, options);
    if (droppedFields) warn(`${name} has fields that the schema lacks; JSON leaves them out`);
    return pieces;
  } catch (error) {
    if (!(error instanceof ConvertError)) throw error;
    const { path, message, option } = error;
    const place = path.length > 0 ? `in ${path.join(".").slice(-200)}, ` : "";
    throw new Failure(
      `${lead}: ${place}${printable(message)}${option ? REMEDIES[option] : ""}`,
      "input",
    );
  }
}

async function typeOf(
  text: Text,
  workspace: Workspace,
  findings: Findings,
): Promise<MessageType | undefined> {
  const { type, error, warning } = await workspace.bind(text);
  if (error) throw error;
  if (warning) findings.warning(warning);
  // Part of a schema would lose the fields that it lacks, where none keeps them all.
  for (const absent of type?.schema.absent.values() ?? []) {
    absent.advise({ hint: "the text is read with no schema; add -I DIR" });
    findings.warning(absent);
  }
  return type?.schema.absent.size ? undefined : type;
}

/** The form that a file's name stands for. */
async function formOf(file: string, workspace: Workspace): Promise<Form | undefined> {
  if (isText(file, await workspace.projectOf(dirname(file)))) return "text";
  if (JSON_FILE.test(file)) return "json";
  return /\.(?:binpb|pb|bin)$/i.test(file) ? "binary" : undefined;
}

function refuseInputs(output: string, inputs: readonly (string | undefined)[]): void {
  if (PROTO_FILE.test(output) || inputs.some((input) => input && isSameFile(input, output))) {
    throw new Failure(`${printable(output)} is the input or a schema; write to another file`);
  }
}

function isSameFile(input: string, output: string): boolean {
  const [a, b] = [input, output].map((path) =>
    attempt(`cannot use ${printable(path)}`, () =>
      statSync(path, { throwIfNoEntry: false, bigint: true }),
    ),
  );
  return a?.isFile() === true && a.dev === b?.dev && a.ino === b.ino;
}
