import type { ParseError } from "../errors/parse-error.js";
import { checkSyntax } from "../textproto/check.js";
import type { Call } from "./arguments.js";
import { Exit } from "./failure.js";
import { displayName, forEachFile, withFile } from "./input.js";
import { jsonPieces } from "./json.js";
import { inBlocks, print } from "./output.js";
import { report, type Severity, withFlags } from "./report.js";
import { findType } from "./schema.js";

/** `lookingat check`: reports every error of each file, against its schema if it has one. */
export async function check(call: Call): Promise<Exit> {
  const records: object[] = [];
  function note(error: ParseError, severity: Severity): void {
    if (call.flags.json) records.push(toRecord(error, severity));
    else report(error, severity);
  }

  const status = await forEachFile(call.files, (file) =>
    withFile(file, async ({ head, chunks }) => {
      const onWarning = (warning: ParseError): void => note(warning, "warning");
      const type = await findType(file, head, call, onWarning);
      const options = { ...call.options, fileName: displayName(file), onWarning };
      const errors = type
        ? (await import("../runtimes/protobufjs.js")).checkText(type, chunks, options)
        : checkSyntax(chunks, options);
      for (const error of errors) note(error, "error");
      return errors.length > 0 ? Exit.BadInput : Exit.Fine;
    }),
  );
  if (call.flags.json) inBlocks([...jsonPieces(records), "\n"], print);
  return status;
}

function toRecord(error: ParseError, severity: Severity): object {
  const { fileName, line, column, start, end, code, path } = error;
  const [reason, hint] = [withFlags(error.reason), error.hint && withFlags(error.hint)];
  return { fileName, line, column, start, end, severity, code, reason, hint, path };
}
