import { Document } from "../document/document.js";
import { checkFile } from "../project/check.js";
import { Failure } from "../project/failure.js";
import type { Text } from "../project/text.js";
import { Workspace } from "../project/workspace.js";
import type { Call } from "./arguments.js";
import { BadInput, Exit } from "./exit.js";
import { Findings } from "./findings.js";
import { stepsOf } from "./path.js";
import { warn } from "./report.js";
import { deliver, readOriginal } from "./rewrite.js";
import { valueToSet } from "./typed-value.js";

/** `lookingat set` and `lookingat delete`: prints or rewrites a file with one value changed. */
export async function edit(command: "set" | "delete", call: Call): Promise<Exit> {
  const { files, flags, operands } = call;
  const [path] = operands;
  const names = stepsOf(path).map(({ name }) => name);
  const original = await readOriginal(files[0], flags.write, call.options);
  const { file, fileName, text } = original;
  const options = { ...call.options, fileName };
  const doc = new Document(text, options);
  const workspace = new Workspace(call.schemas);
  const findings = new Findings();
  const head: Text = { path: file === "-" ? undefined : file, fileName, head: text };

  const { type, error, warning } = await workspace.bind(head);
  if (error) {
    findings.error(error, fileName);
    warn("nothing is changed, since the edit cannot be checked; --no-schema makes it anyway");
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
  const errorsOf = async (input: string) =>
    (await checkFile(workspace, head, input, options)).errors;
  const errors = type ? await errorsOf(changed) : [];
  for (const absent of type?.schema.absent.values() ?? []) findings.warning(absent);
  if (errors.length > 0 && (await errorsOf(text)).length === 0) {
    for (const found of errors) findings.error(found, fileName);
    findings.error(new BadInput("nothing is changed, since the edit would make the file invalid"));
  } else if (errors.length > 0)
    warn("the file was not valid, and still is not; see lookingat check");
  findings.finish();
  if (findings.status === Exit.Fine) deliver(original, changed, flags.write);
  return findings.status;
}
