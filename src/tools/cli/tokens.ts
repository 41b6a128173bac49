import { cmake } from "../../core/dialects/cmake.js";
import { grammar } from "../../core/dialects/grammar.js";
import { json } from "../../core/dialects/json.js";
import { lenientJson } from "../../core/dialects/lenient-json.js";
import { prose } from "../../core/dialects/prose.js";
import { proto } from "../../core/dialects/proto.js";
import { words } from "../../core/dialects/words.js";
import { xpath } from "../../core/dialects/xpath/xpath.js";
import type { ParseError } from "../../core/errors/parse-error.js";
import { printable } from "../../core/errors/printable.js";
import { protobuf } from "../../core/tokenizer/default-dialect/protobuf.js";
import type { Dialect } from "../../core/tokenizer/dialect.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Write } from "../../protobuf/convert/json-printer.js";
import { isFile } from "../project/files.js";
import { type Call, DIALECT_NAMES, oneOf } from "./arguments.js";
import { withFile } from "./input.js";
import { print, unlessClosed } from "./output.js";
import { buffered, writeValue } from "./plain-json.js";
import { Exit } from "./report.js";

const DIALECTS: Record<(typeof DIALECT_NAMES)[number], Dialect> = {
  protobuf,
  json,
  lenientJson,
  cmake,
  proto,
  xpath,
  grammar,
  prose,
  words: words(),
};
const MALFORMED = ["INVALID", "UNMATCHED_BRACKET", "UNPARSEABLE"];

/** `lookingat tokens`: lists all tokens and comments, then reports the first malformed one. */
export function tokens({ files: [file], flags, options }: Call): Promise<Exit> {
  const dialect = DIALECTS[oneOf("dialect", flags.dialect ?? "protobuf", DIALECT_NAMES)];
  return withFile(file, ({ chunks, fileName }) => {
    const t = new Tokenizer(chunks, { ...options, dialect, comments: "keep", fileName });
    let error: ParseError | undefined;
    function list(write: Write): void {
      if (flags.json) write("[");
      for (let separator = "\n"; !t.atEnd(); t.nextToken(), separator = ",\n") {
        if (MALFORMED.includes(t.kind)) error ??= t.unexpected("a token");
        if (flags.json) {
          write(`${separator}  `);
          writeValue(t.peek(0), write, "");
        } else write(`${t.line}:${t.column}\t${t.kind}\t${printable(t.text)}\n`);
      }
      if (flags.json) write("\n]\n");
    }
    // In `tokens FILE | head`, the output closes early. A file is still read to its end, since a
    // bad token there decides the status. Input from a pipe may never end, so then the command
    // stops.
    const hasEnd = isFile(file);
    unlessClosed(() =>
      buffered(hasEnd ? (block) => unlessClosed(() => print(block)) : print, list),
    );
    if (error) throw error;
    return Exit.Success;
  });
}
