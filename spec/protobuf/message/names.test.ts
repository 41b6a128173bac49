// Fields that go by more than one name, and names that more than one field goes by.
import { create, createFileRegistry, toBinary } from "@bufbuild/protobuf";
import { compileProtos } from "lookingat/proto";
import * as es from "lookingat/protobuf-es";
import * as js from "lookingat/protobufjs";
import protobuf8 from "protobufjs";
import protobuf7 from "protobufjs7";
import { describe, expect, test } from "vitest";
import { cut, errorOf } from "../../support/helpers.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const sourceOf = (body, rest = "") => `syntax = "proto2"; message M { ${body} } ${rest}`;

function compiled(source) {
  const read = (name) => (name === "m.proto" ? source : undefined);
  const registry = createFileRegistry(compileProtos(["m.proto"], read));
  return { M: registry.getMessage("M"), registry };
}

const TWINS = "optional int32 frame_id = 1; optional int32 frameId = 2;";
const ANY = 'import "google/protobuf/any.proto";';

describe("fields that share a property of protobuf-es", () => {
  const FIELD_AND_ONEOF = "oneof foo_bar { int32 a = 1; } optional int32 fooBar = 2;";
  const ONEOFS = "oneof foo_bar { int32 a = 1; } oneof fooBar { int32 b = 2; }";

  // "^" marks the place of the error.
  // biome-ignore format: a table
  test.each([
    [TWINS, "^frame_id: 1 frameId: 2", '"frame_id" and "frameId"', "frame_id"],
    [TWINS, "^frameId: 2", '"frameId" and "frame_id"', "frameId"],
    [TWINS, '{^"frame_id": 1}', '"frame_id" and "frameId"', "frame_id"],
    ["repeated M a_b = 1; repeated M aB = 2; optional M m = 3;", "m { ^a_b { m {} } }", '"a_b" and "aB"', "m.a_b[0]"],
    ["optional M a_b = 1; optional M aB = 2;", '{^"a_b": {}}', '"a_b" and "aB"', "a_b"],
    ["oneof o { int32 a_b = 1; int32 aB = 2; }", "^a_b: 1", '"a_b" and "aB"', "a_b"],
    [FIELD_AND_ONEOF, "^a: 1", '"a" and "fooBar"', "a"],
    [ONEOFS, "a: 1 ^b: 2", '"b" and "a"', "b"],
  ])("%s refuses %s", (body, marked, names, path) => {
    const { M } = compiled(sourceOf(body));
    const text = marked.replace("^", "");
    const [read, check] = text[0] === "{" ? [es.fromJsonString, es.checkJsonString] : [es.fromText, es.checkText];
    for (const input of [text, cut(text, [1])]) {
      const error = errorOf(() => read(M, input));
      expect(error).toMatchObject({ code: "DUPLICATE_NAME", start: marked.indexOf("^"), path });
      expect(error.reason).toContain(names);
    }
    // The text itself is valid.
    expect(check(M, text)).toEqual([]);
  });

  test.each([
    [`${TWINS} optional int32 n = 3;`, "n: 1", "1801"],
    ["repeated int32 a_b = 1; repeated int32 aB = 2;", "a_b: []", ""],
    ["oneof o { int32 a_b = 1; } optional int32 aB = 2;", "a_b: 1 aB: 2", "08011002"],
    [FIELD_AND_ONEOF, "fooBar: 2", "1002"],
    [ONEOFS, "b: 2", "1002"],
  ])("%s takes %s, where nothing moves", (body, text, encoded) => {
    const { M } = compiled(sourceOf(body));
    expect(hex(toBinary(M, es.fromText(M, text)))).toBe(encoded);
  });

  test("a merge neither replaces nor clears the other's value", () => {
    const { M } = compiled(sourceOf(TWINS));
    const target = create(M, { frameId: 2 });
    errorOf(() => es.mergeFromText(M, target, "frame_id: 1"));
    errorOf(() => es.mergeFromJsonString(M, target, '{"frame_id": null}'));
    expect(target.frameId).toBe(2);
  });

  test("in an Any, which is encoded as it is read, each keeps its value", () => {
    const { M, registry } = compiled(
      sourceOf(`${TWINS} optional google.protobuf.Any any = 3;`, ANY),
    );
    const { any } = es.fromText(M, "any { [x/M] { frame_id: 1 frameId: 2 } }", { registry });
    expect(hex(any.value)).toBe("08011002");
  });
});

describe.each([
  ["7", protobuf7],
  ["8", protobuf8],
])("on protobufjs %s", (_, { parse }) => {
  const typeOf = (source, keepCase = true) => parse(source, { keepCase }).root.lookupType("M");

  test.each([TWINS, "optional int32 frameId = 2; optional int32 frame_id = 1;"])(
    "a shared JSON name means the field of that name in %s",
    (body) => {
      const M = typeOf(sourceOf(body));
      const both = { frame_id: 1, frameId: 2 };
      expect({ ...js.fromJsonString(M, JSON.stringify(both)) }).toEqual(both);
      expect({ ...js.fromText(M, "frame_id: 1 frameId: 2") }).toEqual(both);
    },
  );

  test.each([true, false])(
    "one that is neither's name is an error, with keepCase %s",
    (keepCase) => {
      const M = typeOf(sourceOf("optional int32 a_b = 1; optional int32 a__b = 2;"), keepCase);
      const error = errorOf(() => js.fromJsonString(M, '{"aB": 1}', { ignoreUnknownFields: true }));
      expect(error).toMatchObject({ code: "DUPLICATE_NAME", start: 1, end: 5 });
      expect(error.reason).toMatch(/"a_b" and "a__?[bB]"/);
      expect(hex(M.encode(js.fromJsonString(M, '{"a_b": 1, "a__b": 2}')).finish())).toBe(
        "08011002",
      );
    },
  );

  test("the item of a MessageSet goes by its type", () => {
    const M = typeOf(MESSAGE_SET);
    expect(js.fromText(M, "[Item] { n: 1 }")).toEqual(js.fromText(M, "[Item.any_name] { n: 1 }"));
    expect(errorOf(() => js.fromText(M, "[Other] {}")).code).toBe("UNKNOWN_EXTENSION");
  });
});

const MESSAGE_SET = sourceOf(
  "option message_set_wire_format = true; extensions 4 to max;",
  `message Item { optional int32 n = 1; extend M { optional Item any_name = 5; } }
   message Other { extend M { optional Item item = 6; } }`,
);

test("the item of a MessageSet goes by its type, if that declares it", () => {
  const { M, registry } = compiled(MESSAGE_SET);
  const read = (text) => es.fromText(M, text, { registry });
  expect(read("[Item] { n: 1 }")).toEqual(read("[Item.any_name] { n: 1 }"));
  expect(errorOf(() => read("[Item] {} [Item.any_name] {}")).code).toBe("DUPLICATE_FIELD");
  expect(errorOf(() => read("[Other] {}")).code).toBe("UNKNOWN_EXTENSION");
});

describe("the keys of an Any", () => {
  const { M, registry } = compiled(
    sourceOf(
      'optional google.protobuf.Any any = 1; optional string kind = 2 [json_name = "@type"];',
      `${ANY} import "google/protobuf/empty.proto";`,
    ),
  );
  const read = (keys) => es.fromJsonString(M, `{"any": {${keys}}}`, { registry }).any;
  const EMPTY = '"@type": "x/google.protobuf.Empty"';

  test('"@type" is never that of a field inside', () => {
    expect(hex(read('"@type": "x/M"').value)).toBe("");
  });

  test('an Empty may have "value": {}, and no other', () => {
    for (const keys of [EMPTY, `${EMPTY}, "value": {}`, `"value": { }, ${EMPTY}`]) {
      expect(read(keys)).toMatchObject({
        typeUrl: "x/google.protobuf.Empty",
        value: { length: 0 },
      });
    }
    const codeOf = (keys) => errorOf(() => read(keys)).code;
    expect(codeOf(`${EMPTY}, "value": 1`)).toBe("UNKNOWN_FIELD");
    expect(codeOf(`${EMPTY}, "value": {"a": 1}`)).toBe("UNKNOWN_FIELD");
    expect(codeOf(`${EMPTY}, "value": {}, "value": {}`)).toBe("DUPLICATE_FIELD");
    expect(codeOf('"@type": "x/M", "value": {}')).toBe("UNKNOWN_FIELD");
  });
});
