import { Document } from "../../protobuf/document/document.js";
import { parsePath } from "../../protobuf/document/path.js";
import {
  type Entry,
  indentOf,
  isQuoted,
  print as textOf,
  valuesIn,
} from "../../protobuf/document/tree.js";
import { readValue } from "../../protobuf/document/values.js";
import { wholeText } from "../../protobuf/text/whole-text.js";
import { attempt } from "../project/failure.js";
import type { Call } from "./arguments.js";
import { withFile } from "./input.js";
import { isTerminal, print } from "./output.js";
import { writeJson } from "./plain-json.js";
import { Exit } from "./report.js";

/**
 * `lookingat get`: prints each value at a path as the file spells it. A string is printed without
 * its quotes and escapes, so that a shell can use it.
 */
export function get(call: Call): Promise<Exit> {
  const [path] = call.operands;
  attempt("bad path", () => parsePath(path));
  return withFile(call.files[0], ({ chunks, fileName }) => {
    const options = { ...call.options, fileName };
    const { text, lineEnd } = wholeText(chunks, options);
    const doc = new Document(text, options);
    if (call.flags.json) writeJson(doc.get(path), print);
    else {
      const values = doc.entriesAt(path).flatMap(valuesIn);
      for (const entry of values) print(lineFor(entry, lineEnd));
    }
    return Exit.Success;
  });
}

function lineFor(entry: Entry, lineEnd: string): string | Uint8Array {
  const written = textOf(entry.value);
  const value = isQuoted(entry) ? readValue(entry, lineEnd) : undefined;
  if (typeof value === "string") return `${value}\n`;
  if (value instanceof Uint8Array && !isTerminal(1)) {
    return Buffer.concat([value, Buffer.from("\n")]);
  }
  return `${written.replaceAll(lineEnd + indentOf(entry, lineEnd), lineEnd)}\n`;
}
