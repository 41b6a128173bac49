import { cmake } from "../dialects/cmake.js";
import type { Dialect } from "../dialects/dialect.js";
import { grammar } from "../dialects/grammar.js";
import { json } from "../dialects/json/json.js";
import { lenientJson } from "../dialects/json/lenient-json.js";
import { prose } from "../dialects/prose/prose.js";
import { protobuf } from "../dialects/protobuf/protobuf.js";
import { words } from "../dialects/words/words.js";
import { xpath } from "../dialects/xpath/xpath.js";
import type { ParseError } from "../errors/parse-error.js";
import { printable } from "../errors/printable.js";
import { Tokenizer } from "../tokenizer/tokenizer.js";
import { type Call, oneOf } from "./arguments.js";
import { Exit } from "./failure.js";
import { displayName, withFile } from "./input.js";
import { compactJson } from "./json.js";
import { inBlocks, print } from "./output.js";

const DIALECTS: Record<string, Dialect> = {
  protobuf,
  json,
  lenientJson,
  cmake,
  xpath,
  grammar,
  prose,
  words: words(),
};
const MALFORMED = ["INVALID", "UNMATCHED_BRACKET", "UNPARSEABLE"];

/** `lookingat tokens`: lists all tokens and comments, then reports the first malformed one. */
export function tokens({ files: [file], flags, options }: Call): Promise<Exit> {
  const dialect = DIALECTS[oneOf("dialect", flags.dialect ?? "protobuf", Object.keys(DIALECTS))];
  return withFile(file, ({ chunks }) => {
    const t = new Tokenizer(chunks, {
      ...options,
      dialect,
      comments: "keep",
      fileName: displayName(file),
    });
    let error: ParseError | undefined;
    function* lines(): Iterable<string> {
      if (flags.json) yield "[";
      for (let separator = "\n"; !t.atEnd(); t.nextToken(), separator = ",\n") {
        if (MALFORMED.includes(t.kind)) error ??= t.unexpected("a token");
        if (flags.json) yield `${separator}  ${compactJson(t.peek(0))}`;
        else yield `${t.line}:${t.column}\t${t.kind}\t${printable(t.text)}\n`;
      }
      if (flags.json) yield "\n]\n";
    }
    inBlocks(lines(), print);
    if (error) throw error;
    return Exit.Fine;
  });
}
