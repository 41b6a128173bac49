import { quote } from "../../core/errors/printable.js";
import { Document } from "../../protobuf/document/document.js";
import { parsePath, printPath } from "../../protobuf/document/path.js";
import {
  buildTree,
  type Entry,
  isQuoted,
  listIn,
  print,
  valuesIn,
} from "../../protobuf/document/tree.js";
import { type Given, Verbatim } from "../../protobuf/document/values.js";
import { type FieldPlan, Kind } from "../../protobuf/message/plan.js";
import { writeScalar } from "../../protobuf/text/stringify.js";
import { attempt, Failure, unlessFailed } from "../project/failure.js";
import type { Text } from "../project/text.js";
import { Workspace } from "../project/workspace.js";
import type { Call } from "./arguments.js";
import { Exit } from "./report.js";
import { printOrRewrite, readOriginal } from "./rewrite.js";

/** `lookingat set` and `lookingat delete`: prints or rewrites a file with one value changed. */
export async function edit(command: "set" | "delete", call: Call): Promise<Exit> {
  const { files, flags, operands, findings } = call;
  const [path] = operands;
  const names = attempt("bad path", () => parsePath(path)).map(({ name }) => name);
  const original = await readOriginal(files[0], flags.write, call.options);
  const { file, fileName, text } = original;
  const options = { ...call.options, fileName };
  const doc = new Document(text, options);
  const workspace = new Workspace(call.schemas);
  const head: Text = { path: file === "-" ? undefined : file, fileName, head: text };

  const { type, error, warning } = await workspace.bind(head);
  if (error) {
    findings.error(error, fileName);
    findings.warning(
      "nothing is changed, since the edit cannot be checked; --no-schema makes it anyway",
    );
    return findings.status;
  }
  if (warning) findings.warning(warning);
  const field = type?.schema.fieldAt(type.desc, names);
  try {
    if (command === "delete") doc.delete(path);
    else doc.set(path, valueToSet(operands[1], { doc, path, field, isString: flags.string }));
  } catch (cause) {
    throw cause instanceof TypeError ? new Failure(cause.message) : cause;
  }

  const changed = String(doc);
  const errorsOf = async (input: string) => (await workspace.check(head, input, options)).errors;
  const errors = type ? await errorsOf(changed) : [];
  for (const absent of type?.schema.absent.values() ?? []) findings.warning(absent);
  if (errors.length > 0 && (await errorsOf(text)).length === 0) {
    for (const found of errors) findings.error(found, fileName);
    findings.error(
      new Failure("nothing is changed, since the edit would make the file invalid", "input"),
    );
  } else if (errors.length > 0) {
    findings.warning("the file was not valid, and still is not; see lookingat check");
  }
  findings.finish();
  if (findings.status === Exit.Success) await printOrRewrite(original, changed, flags.write);
  return findings.status;
}

/**
 * The place that `set` writes to, and all else that shows whether the value is meant as a string.
 */
interface Target {
  readonly doc: Document;
  readonly path: string;
  /** The field at `path`, if the file has a schema. */
  readonly field: FieldPlan | undefined;
  readonly isString: boolean | undefined;
}

/**
 * The value to write for an argument of `set`. It is read as text format, so `1` is a number and
 * `[1, 2]` a list. Where a string is wanted, an argument with no quotes, such as `my net`, is that
 * string.
 */
function valueToSet(typed: string, { doc, path, field, isString }: Target): Given | Given[] {
  const steps = parsePath(path);
  const { name, choice } = steps[steps.length - 1];
  const fieldPath = printPath([...steps.slice(0, -1), { name, choice: undefined }]);
  const [olds = []] = [path, fieldPath].filter((at) => doc.has(at)).map((at) => doc.entriesAt(at));
  const [old] = olds.flatMap(valuesIn);
  const replacesString = old !== undefined && isQuoted(old);
  const wantsString = field
    ? field.kind === Kind.String || field.kind === Kind.Bytes
    : replacesString;
  const takesList =
    choice === undefined && (field ? field.repeated : olds.length > 1 || olds.some(listIn));

  const entry = isString ? undefined : parseValue(typed);
  const items = entry && listIn(entry)?.entries;
  const isLiteral = entry && (items ? takesList && items.every(isQuoted) : isQuoted(entry));
  if (isString || (wantsString && !isLiteral)) {
    // `Document.set` keeps the style of the old value, and would write the string `B` with no
    // quotes over an enum value `A`. So unless the old value is a string, the quotes are added
    // here.
    return replacesString ? typed : new Verbatim(writeScalar(typed));
  }
  if (!entry) {
    throw new Failure(`${quote(typed)} is not a value of text format; for a string, add --string`);
  }
  return items?.map(verbatim) ?? verbatim(entry);
}

/**
 * Parses an argument as one value of text format. It gives `undefined` for anything else, such as
 * `1 b: 2`.
 */
function parseValue(typed: string): Entry | undefined {
  const entry = unlessFailed(() => buildTree(`value:\n${typed}`, "\n", {}).entries[0]);
  return entry && print(entry.value) === typed.trim() ? entry : undefined;
}

function verbatim({ value }: Entry): Verbatim {
  return new Verbatim(print(value));
}
