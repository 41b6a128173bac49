import { statSync } from "node:fs";
import type { ParseError } from "../errors/parse-error.js";
import { printable } from "../errors/printable.js";
import { format } from "../textproto/format/format.js";
import { parse } from "../textproto/parse.js";
import { type Call, oneOf } from "./arguments.js";
import { attempt, Exit, Failure } from "./failure.js";
import { displayName, TEXT_FORMAT_FILE, withFile } from "./input.js";
import { jsonPieces } from "./json.js";
import { inBlocks, isTerminal, print, type Sink } from "./output.js";
import { replaceFile } from "./replace-file.js";
import { report } from "./report.js";
import { findType, hasSchemaFlags } from "./schema.js";

const FORMS = ["json", "binary", "text"] as const;

/** A way to write a message down. */
export type Form = (typeof FORMS)[number];

/** `lookingat convert`: text format to JSON, or with a schema any form to any other. */
export async function convert(call: Call): Promise<Exit> {
  const { flags } = call;
  const [file] = call.files;
  const output = flags.output === "-" ? undefined : flags.output;
  const from = oneOf(
    "from",
    flags.from ?? (hasSchemaFlags(call) ? formOf(file) : undefined) ?? "text",
    FORMS,
  );
  const to = oneOf("to", flags.to ?? formOf(output ?? "") ?? "json", FORMS);
  if (to === "binary" && output === undefined && isTerminal(1)) {
    throw new Failure("will not write binary to a terminal; use -o FILE or a pipe");
  }
  const inputs = [file, flags["descriptor-set"] ?? file, ...(flags.proto ?? [])];
  if (
    output !== undefined &&
    (output.endsWith(".proto") || inputs.some((input) => isSameFile(input, output)))
  ) {
    throw new Failure(`${printable(output)} is the input or a schema; write to another file`);
  }

  const result = await withFile(file, async ({ head, chunks }) => {
    const onWarning = (warning: ParseError): void => report(warning, "warning");
    const options = { ...call.options, fileName: displayName(file), onWarning };
    const type = await findType(file, from === "text" ? head : "", call, onWarning);
    if (type) {
      const { readMessage, writeMessage } = await import("./messages.js");
      const message = readMessage(type, chunks, from, options);
      return writeMessage(type, message, to, options.fileName);
    }
    if (from === "text" && to === "json") return { json: parse(chunks, options) };
    if (from === "text" && to === "text") return format(chunks, options);
    throw new Failure(
      `converting ${from} to ${to} needs a schema: add --proto or --descriptor-set, and --type`,
    );
  });

  function write(sink: Sink): void {
    if (typeof result === "string" || result instanceof Uint8Array) sink(result);
    else {
      inBlocks(jsonPieces(result.json), sink);
      sink("\n");
    }
  }
  if (output === undefined) write(print);
  else replaceFile(output, write);
  return Exit.Fine;
}

/** The form that a file's extension stands for. */
function formOf(file: string): Form | undefined {
  if (/\.json$/i.test(file)) return "json";
  if (/\.(?:binpb|pb|bin)$/i.test(file)) return "binary";
  return TEXT_FORMAT_FILE.test(file) ? "text" : undefined;
}

function isSameFile(input: string, output: string): boolean {
  const [a, b] = [input, output].map((path) =>
    attempt(`cannot use ${printable(path)}`, () =>
      statSync(path, { throwIfNoEntry: false, bigint: true }),
    ),
  );
  return a?.isFile() === true && a.dev === b?.dev && a.ino === b.ino;
}
