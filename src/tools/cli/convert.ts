import { statSync } from "node:fs";
import { dirname } from "node:path";
import { printable } from "../../core/errors/printable.js";
import type { ConvertOptions, Remedy } from "../../protobuf/convert/convert.js";
import { type Form, isStream, syntaxOf } from "../../protobuf/convert/forms.js";
import { countMessages, watchingForHeadings } from "../../protobuf/convert/text-stream.js";
import { format } from "../../protobuf/formatter/format.js";
import { parse } from "../../protobuf/text/parse.js";
import { attempt, Failure } from "../project/failure.js";
import { JSON_FILE, PROTO_FILE } from "../project/files.js";
import type { MessageType } from "../project/schema.js";
import type { Text } from "../project/text.js";
import { Workspace } from "../project/workspace.js";
import { type Call, FORMS, JSON_FLAGS, oneOf } from "./arguments.js";
import { displayName, type InputFile, isText, withFile } from "./input.js";
import { isTerminal, print, type Sink } from "./output.js";
import { writeJson } from "./plain-json.js";
import { fileAsItIs, replaceFile, sinkTo } from "./replace.js";
import type { Exit, Findings } from "./report.js";

/** For each remedy, the words that are added to the error to name its flag. */
const REMEDIES: Record<Remedy, string> = {
  recursionLimit: " (the limit is --recursion-limit)",
  allowPartial: " (--allow-partial allows that)",
  delimited: " (it reads as messages that each follow their length: use --from delimited)",
  grpc: " (it reads as frames of gRPC: use --from grpc)",
  many: " (--to jsonl, delimited, grpc and text hold any number)",
};

/** A function that writes the whole output of a conversion to a sink. */
type Produce = (sink: Sink) => void;

/**
 * `lookingat convert`: text format to JSON, or with a schema any form to any other. In a worker,
 * `outputFd` is where the main thread wants the content for the file of `-o`.
 */
export async function convert(call: Call, outputFd?: number): Promise<Exit> {
  const { findings } = call;
  await findings.during(displayName(call.files[0]), () => convertFile(call, outputFd));
  findings.finish();
  return findings.status;
}

async function convertFile(call: Call, outputFd?: number): Promise<void> {
  const { files, flags, schemas, findings } = call;
  const workspace = new Workspace(schemas);
  const { output } = flags;
  const [from, to] = await formsOf(call, output, workspace);
  if (output !== undefined) {
    refuseInputs(output, [files[0], ...schemas.descriptorSets, ...schemas.protos]);
  } else if (syntaxOf(to) === "binary" && isTerminal(1)) {
    throw new Failure("will not write binary to a terminal; use -o FILE or a pipe");
  }
  const destination = output === undefined ? undefined : fileAsItIs(output);

  async function use({ chunks: all, ...opened }: InputFile): Promise<void> {
    const { encoding } = call.options;
    const head = from === "text" ? opened.head : "";
    const type = await typeOf({ ...opened, head, encoding }, workspace, findings);
    if (output !== undefined) refuseInputs(output, type?.schema.source.descriptorSets ?? []);
    const { count, chunks: counted } =
      from === "text" && isStream(to)
        ? countMessages(all, { encoding })
        : { count: "one", chunks: all };
    const options: ConvertOptions = {
      ...call.options,
      from,
      to,
      hasMany: isStream(from) || count !== "one",
      fileName: opened.fileName,
      protoNames: flags["proto-names"],
      enumNumbers: flags["enum-numbers"],
      emitDefaults: flags["emit-defaults"],
      onWarning: findings.warning,
      onSkip: findings.skip,
    };
    const isByNumber = syntaxOf(from) === "binary" && syntaxOf(to) !== "json";
    const mayMerge = from === "text" && !options.hasMany && (type || to !== "text");
    const chunks = mayMerge ? warningOfHeadings(counted, options) : counted;
    const produce =
      type || isByNumber || (count === "none" && to === "jsonl")
        ? await throughBinary(type, chunks, options, findings)
        : withNoSchema(chunks, options, flags);
    if (!destination) produce(print);
    else if (outputFd !== undefined) produce(sinkTo(outputFd, destination.path));
    else await replaceFile(destination, produce);
  }

  await withFile(files[0], use, isStream(from));
}

/** The chunks of a text that is read as one message, with a warning if it has the headings of many. */
function warningOfHeadings(
  chunks: Iterable<Uint8Array>,
  options: ConvertOptions,
): Iterable<Uint8Array> {
  const name = printable(options.fileName ?? "");
  const how = `a stream starts with "# message 1", and converts to jsonl, delimited or grpc`;
  return watchingForHeadings(chunks, options, () =>
    options.onWarning(`${name} numbers its messages, but is read as one; ${how}`),
  );
}

/** The forms of the input and the output: by the flags, or else by the names of the files. */
async function formsOf(
  { files: [file], flags }: Call,
  output: string | undefined,
  workspace: Workspace,
): Promise<[from: Form, to: Form]> {
  const hasSchema =
    workspace.hasChosenSchema || (await workspace.projectOf(dirname(file)))?.ruleFor(file);
  const fromName = flags.from ?? (hasSchema ? await formOf(file, workspace) : undefined);
  const from = oneOf("from", fromName ?? "text", FORMS);
  const toName = flags.to ?? (output && (await formOf(output, workspace)));
  const to = oneOf("to", toName ?? (isStream(from) ? "jsonl" : "json"), FORMS);
  const jsonFlag = JSON_FLAGS.find((flag) => flags[flag]);
  if (jsonFlag && syntaxOf(to) !== "json") {
    throw new Failure(`--${jsonFlag} is for JSON, and the output is ${to}`);
  }
  return [from, to];
}

/** The form that a file's name stands for. */
async function formOf(file: string, workspace: Workspace): Promise<Form | undefined> {
  if (/\.(?:jsonl|ndjson)$/i.test(file)) return "jsonl";
  if (isText(file, await workspace.projectOf(dirname(file)))) return "text";
  if (JSON_FILE.test(file)) return "json";
  return /\.(?:binpb|pb|bin)$/i.test(file) ? "binary" : undefined;
}

/**
 * Converts with the `Converter`. A single message is converted here, so that an error in it comes
 * before any output. A stream may not fit in memory, so the function that is returned converts it
 * as it writes.
 */
async function throughBinary(
  type: MessageType | undefined,
  chunks: Iterable<Uint8Array>,
  options: ConvertOptions,
  findings: Findings,
): Promise<Produce> {
  const { Converter, MessageError } = await import("../../protobuf/convert/convert.js");
  // An extension or an Any in the input can make the schema compile another `.proto` file. The
  // errors of such files collect in this set while the conversion runs.
  const faults = type?.schema.errors ?? [];
  function produce(sink: Sink): void {
    try {
      new Converter(type, options, sink).run(chunks);
    } catch (error) {
      if (!(error instanceof MessageError)) throw error;
      throw new Failure(error.message + (error.remedy ? REMEDIES[error.remedy] : ""), "input");
    } finally {
      for (const fault of faults) findings.error(fault);
      for (const absent of type?.schema.absent.values() ?? []) findings.warning(absent);
    }
    const [first] = faults;
    if (first) throw first;
  }
  if (options.hasMany) return produce;
  const pieces: (string | Uint8Array)[] = [];
  produce((piece) => pieces.push(piece));
  return (sink) => {
    for (const piece of pieces) sink(piece);
  };
}

function withNoSchema(
  chunks: Iterable<Uint8Array>,
  options: ConvertOptions,
  flags: Call["flags"],
): Produce {
  const { from, to, hasMany } = options;
  const jsonFlag = JSON_FLAGS.find((flag) => flags[flag]);
  if (from === "text" && syntaxOf(to) === "json" && !jsonFlag && !hasMany) {
    const value = parse(chunks, options);
    return (sink) => writeJson(value, sink, to === "jsonl" ? "" : "  ");
  }
  if (from === "text" && to === "text") {
    const formatted = format(chunks, options);
    return (sink) => sink(formatted);
  }
  const what = from === "text" && jsonFlag ? `--${jsonFlag}` : `converting ${from} to ${to}`;
  const otherWay =
    syntaxOf(from) === "binary" ? "; without one, --to text prints the fields by number" : "";
  throw new Failure(
    `${what} needs a schema: add --proto or --descriptor-set, and --type${otherWay}`,
  );
}

async function typeOf(
  text: Text,
  workspace: Workspace,
  findings: Findings,
): Promise<MessageType | undefined> {
  const { type, error, warning } = await workspace.bind(text);
  if (error) throw error;
  if (warning) findings.warning(warning);
  type?.schema.requireWhole();
  if (!type?.schema.isPartial) return type;
  // The schema lacks an import, and converting with it would drop the fields whose types come from
  // there. Converting with no schema keeps every field.
  for (const absent of type.schema.absent.values()) {
    absent.advise({ hint: "the text is read with no schema; add -I DIR" });
    findings.warning(absent);
  }
  return undefined;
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
