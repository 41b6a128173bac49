import { textOf } from "../chars.js";
import type { Cursor, Dialect, TokenType } from "../dialect.js";
import { orThrow } from "../integers.js";
import { unescapeBytes } from "./escapes.js";
import { literals } from "./literals.js";
import { nameOf } from "./names.js";
import { problem } from "./problems.js";
import { scan } from "./scan.js";

/** The tokens of protobuf text format. */
export type ProtobufToken =
  | TokenType<"IDENTIFIER", string>
  | TokenType<"INTEGER", number | bigint>
  | TokenType<"FLOAT", number>
  | TokenType<"STRING", string | Uint8Array>
  | TokenType<"SYMBOL", string>
  | TokenType<"COMMENT", string>;

/** Protobuf text format, the default dialect. Any ASCII punctuation is a `SYMBOL` of its own. */
export const protobuf: Dialect<ProtobufToken> = { scan, value, literals, problem, escapeAt };

function value(token: Cursor): ProtobufToken["value"] {
  switch (token.kind) {
    case "IDENTIFIER":
      return nameOf(token);
    case "INTEGER":
      return orThrow(literals.integer(token));
    case "FLOAT":
      return literals.float(token) as number;
    case "STRING":
      return orThrow(literals.string(token));
    default:
      return textOf(token);
  }
}

function escapeAt({ text, start, end }: Cursor, index: number): [number, number] {
  let range: [number, number] = [start, end];
  unescapeBytes(text.slice(start + 1, end - 1), (from, to, byte) => {
    if (byte === index) range = [start + 1 + from, start + 1 + to];
  });
  return range;
}
