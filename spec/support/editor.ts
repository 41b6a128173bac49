import { onTestFinished } from "vitest";
import { Client, offsetAt, positionAt } from "../../scripts/support/lsp-client.js";
import { COMMAND, folderWith } from "./command.js";

export const SCHEMA = `syntax = "proto2";
package shop;
import "google/protobuf/any.proto";

// All that is for sale.
message Shop {
  // What the sign says.
  //   Keep it short 😀
  optional string name = 1 [default = "Shop"];
  repeated Item item = 2; // On the shelves.
  /* 😀 */ optional bool is_open = 3 [deprecated = true]; // Unused.
  map<string, Size> sizes = 4;
  optional google.protobuf.Any extra = 5;
  oneof owner {
    string person = 6;
    int32 company = 7;
  }
  optional group Till = 8 { optional int32 cash = 1; }
  extensions 100 to 199;
}

message Item {
  required string name = 1;
  optional Size size = 2;
  repeated Size also = 3;
  optional Item part = 4;
}

enum Size {
  // Fits in a hand.
  SMALL = 0;
  LARGE = 1;
}

extend Shop {
  // Stars, of five.
  optional int32 rating = 100;
}
`;

export const HEADER = "# proto-file: shop.proto\n# proto-message: shop.Shop\n";

/** Every test runs with each line end. */
export const LINE_ENDS = [
  ["LF", "\n"],
  ["CRLF", "\r\n"],
];

/** A text with some edits of the protocol's made. */
export function edited(text, edits) {
  return edits.reduceRight(
    (result, { range, newText }) =>
      result.slice(0, offsetAt(text, range.start)) +
      newText +
      result.slice(offsetAt(text, range.end)),
    text,
  );
}

/** What stands in a range of a text. */
export function textIn(text, { start, end }) {
  return text.slice(offsetAt(text, start), offsetAt(text, end));
}

/**
 * Starts a server on a folder with the schema and some files, for one test. `type(text)` opens a
 * file, in which "|" marks the cursor. The line ends of all texts become `eol`.
 */
export async function startEditor({
  files = {},
  eol = "\n",
  flags = [],
  capabilities = undefined,
} = {}) {
  const withEol = (text) => (typeof text === "string" ? text.replaceAll("\n", eol) : text);
  const all = Object.entries({ "shop.proto": SCHEMA, ...files });
  const folder = folderWith(Object.fromEntries(all.map(([name, text]) => [name, withEol(text)])));
  const client = await Client.start(folder, { command: [COMMAND, "lsp", ...flags], capabilities });
  onTestFinished(() => client.process.kill());

  async function type(marked, name = "a.txtpb") {
    const text = withEol(marked).replace("|", "");
    const position = positionAt(text, Math.max(withEol(marked).indexOf("|"), 0));
    const diagnostics = await client.open(name, text);
    const ask = (what, params) => client.ask(what, name, { position, ...params });
    return { text, diagnostics, ask, position };
  }
  return { client, folder, type, withEol };
}
