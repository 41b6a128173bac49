import { expect, test } from "vitest";
import { folderWith, run } from "../../support/command.js";

// protoc 36.2 gives these bytes for the texts.
test.each([
  [
    "optional int32 frame_id = 1; optional int32 frameId = 2;",
    "text",
    "frame_id: 1 frameId: 2",
    "08011002",
  ],
  [
    "optional int32 frame_id = 1; optional int32 frameId = 2;",
    "json",
    '{"frame_id": 1, "frameId": 2}',
    "08011002",
  ],
  [
    "oneof foo_bar { int32 a = 1; } optional int32 fooBar = 2;",
    "text",
    "a: 1 fooBar: 2",
    "08011002",
  ],
  [
    "option message_set_wire_format = true; extensions 4 to max; } message Item { extend M { optional Item x = 5; }",
    "text",
    "[Item] {}",
    "0b10051a000c",
  ],
])("with %s, the %s %s is valid, and each value keeps its field", (body, from, input, encoded) => {
  const cwd = folderWith({ "m.proto": `syntax = "proto2"; message M { ${body} }` });
  const flags = `--proto m.proto --type M --from ${from}`;
  expect(run(`check ${flags}`, { cwd, input })).toMatchObject({ status: 0, err: "" });
  expect(run(`convert ${flags} --to binary`, { cwd, input }).bytes.toString("hex")).toBe(encoded);
});
