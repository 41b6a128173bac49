import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "lookingat/textproto";
import { assertLossless } from "../support/laws.js";
import { loadSchema, runtimesOf } from "../support/schema.js";
import { check } from "../support/tally.js";
import { conformanceTypes } from "../tools/index.js";

const load = (folder, name) => JSON.parse(readFileSync(join(folder, "cases", name), "utf8"));

/** Each case gives protoc's value, or an error on its line, on every runtime. */
export async function checkCases(folder) {
  const schema = loadSchema(
    conformanceTypes(),
    ["proto2", "proto3"].map((syntax) => `google/protobuf/test_messages_${syntax}.proto`),
  );
  const runtimes = {};
  for (const { name, type, text, binary, rejected, line } of load(folder, "text-format.json")) {
    if (!rejected) await check(`lossless ${name}`, () => assertLossless(text));
    runtimes[type] ??= runtimesOf(schema, type);
    for (const runtime of runtimes[type]) {
      // Version 7 cannot load a group that is an extension.
      if (name === "extension-group-lowercase" && runtime.name.startsWith("protobufjs 7")) continue;
      // Version 7 has forgotten whether the .proto file said optional_int32 or optionalInt32.
      if (name === "camel-case-field-name" && runtime.name === "protobufjs 7") continue;
      await check(`${runtime.name} ${name}`, () => {
        if (rejected) {
          assert.throws(() => runtime.read(text), { name: "ParseError", line });
        } else {
          assert(
            runtime.same(runtime.read(text), Buffer.from(binary, "base64")),
            "differs from protoc",
          );
        }
        assert.deepEqual(
          runtime.check(text).map((error) => error.line),
          rejected ? [line] : [],
        );
      });
    }
  }
}

/** txtpbfmt's own pairs match, except that a CRLF file stays one. */
export async function checkTxtpbfmt(folder) {
  for (const pair of load(folder, "txtpbfmt.json")) {
    const expected = pair.in.includes("\r\n") ? pair.out.replaceAll("\n", "\r\n") : pair.out;
    await check(`txtpbfmt ${pair.name}`, () => assert.equal(format(pair.in), expected));
  }
}
