// What each runtime has of its own.
import { create, fromJsonString, toBinary, toJsonString } from "@bufbuild/protobuf";
import * as esText from "@bufbuild/protobuf/txtpb";
import fc from "fast-check";
import Long from "long";
import { fromText as esFromText, mergeFromText } from "lookingat/protobuf-es";
import {
  checkText as jsCheckText,
  fromJsonString as jsFromJsonString,
  fromText as jsFromText,
} from "lookingat/protobufjs";
import jsText from "protobufjs/ext/textformat.js";
import protobuf7 from "protobufjs7";
import protobuf70 from "protobufjs70";
import protobuf74 from "protobufjs74";
import { describe, expect, test } from "vitest";
import { protocEncode } from "../../../scripts/support/protoc.js";
import { bytes, errorOf, forAll } from "../../support/helpers.js";
import { RUNTIMES, schema } from "../../support/schemas.js";

const [es, js8, js7, js8KeepCase, js7KeepCase] = RUNTIMES;
const { registry } = schema;

describe("protobuf-es", () => {
  test("gives the objects that create gives, with wrappers, Struct and jstype in their forms", () => {
    const text = `large: 1 big_id: 2 boxed { value: 3 } word: "w" by_id { key: 4 }
      free_form { fields { key: "a" value { list_value { values { null_value: 0 } } } } }`;
    expect(es.Kinds.read(text)).toStrictEqual(
      create(es.Kinds.type, {
        large: 1n,
        bigId: "2",
        boxed: 3,
        choice: { case: "word", value: "w" },
        byId: { 4: {} },
        freeForm: { a: [null] },
      }),
    );
  });

  test("keeps proto2 defaults apart from what is set", () => {
    const message = es.Legacy.read("id: 1");
    expect([message.level, Object.hasOwn(message, "level")]).toEqual([2, false]);
  });

  test("refuses a target or a schema of another type", () => {
    expect(() => es.Kinds.merge(es.Net.read(""), "small: 1")).toThrow(
      "of type demo.Kinds, found one of type demo.Net",
    );
    expect(() => esFromText(js8.Net.type, "")).toThrow("expected a protobuf-es schema");
  });

  test("merges into a field named like a method of Object, and leaves the method alone", () => {
    const Awkward = registry.getMessage("demo.Awkward");
    const merged = mergeFromText(Awkward, create(Awkward), "is_prototype_of { small: 1 }");
    expect(merged.isPrototypeOf).toEqual(es.Kinds.read("small: 1"));
    expect(Object.keys(Object.prototype.isPrototypeOf)).toEqual([]);
  });

  test("asks for a registry when it needs one", () => {
    expect(errorOf(() => esFromText(es.Legacy.type, "[demo.marks]: 1")).hint).toMatch("registry");
  });
});

describe("protobufjs", () => {
  test.each([js8, js7, js8KeepCase, js7KeepCase])(
    "$name gives its own objects",
    ({ name, Kinds }) => {
      const message = Kinds.read("large: -1 large_count: 18446744073709551615 data: 'a' word: 'w'");
      expect(message).toBeInstanceOf(Kinds.type.ctor);
      expect(Kinds.type.verify(message)).toBeNull();
      expect(message.large).toEqual(Long.NEG_ONE);
      expect(message[/keepCase/.test(name) ? "large_count" : "largeCount"]).toEqual(
        Long.MAX_UNSIGNED_VALUE,
      );
      expect([message.data, message.choice]).toEqual([Buffer.from("a"), "word"]);
    },
  );

  test("both spellings of a name pass only where the real one is lost", () => {
    const passes = ({ Kinds }) => Kinds.check("smallCount: 1").length === 0;
    expect([js8, js7, js8KeepCase, js7KeepCase].map(passes)).toEqual([false, true, false, false]);
  });

  test("a reserved name is never taken for a lost spelling", () => {
    const proto = `syntax = "proto3";
      message M { int32 newId = 1; int32 old_id = 2; reserved "new_id", "oldId"; }`;
    const M = protobuf7.parse(proto).root.lookupType("M");
    const read = (text) => ({ ...jsFromText(M, text) });
    expect(read("new_id: 1 oldId: 2")).toEqual({});
    expect(read("newId: 1 old_id: 2")).toEqual({ newId: 1, oldId: 2 });
  });

  test("a class of static code is refused", () => {
    expect(() => jsFromText(class {}, "")).toThrow(/lookupType/);
  });
});

test("random messages read back as each runtime's own writer prints them", () => {
  const text = fc.string({ unit: "binary", maxLength: 6 });
  const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
  const few = { maxLength: 2, maxKeys: 2, noNullPrototype: true };
  const key = text.filter((name) => name !== "__proto__");
  function kinds(depth) {
    const child = depth > 0 ? kinds(depth - 1) : fc.constant({});
    const fields = {
      small: fc.integer(),
      smallCount: fc.nat(2 ** 32 - 1),
      large: int64,
      largeCount: fc.bigInt(0n, 2n ** 64n - 1n),
      ratio: fc.float(),
      precise: fc.double(),
      flag: fc.boolean(),
      text,
      data: fc.uint8Array(),
      colour: fc.integer({ min: -2, max: 3 }),
      child,
      maybe: fc.nat(1),
      numbers: fc.array(int64, few),
      texts: fc.array(text, few),
      children: fc.array(child, few),
      counts: fc.dictionary(key, fc.integer(), few),
      byId: fc.dictionary(fc.integer().map(String), child, few),
      choice: fc.oneof(
        text.map((value) => ({ case: "word", value })),
        child.map((value) => ({ case: "branch", value })),
      ),
      boxed: fc.integer(),
      freeForm: fc.dictionary(key, fc.oneof(text, fc.array(fc.boolean(), few)), few),
      bigId: int64.map(String),
    };
    return fc.record(fields, { requiredKeys: [], noNullPrototype: true });
  }
  const holds = (init) => {
    const message = create(es.Kinds.type, init);
    const binary = toBinary(es.Kinds.type, message);
    const written = esText.toText(es.Kinds.type, message, { registry });
    expect(es.Kinds.read(written)).toEqual(esText.fromText(es.Kinds.type, written));
    // Not from `decode`, whose 64-bit map keys protobufjs's writer garbles.
    const writtenByJs = jsText.toText(js8.Kinds.type, jsText.fromText(js8.Kinds.type, written));
    const json = toJsonString(es.Kinds.type, message, {
      useProtoFieldName: init.flag,
      prettySpaces: init.maybe,
    });
    const fromJson = fromJsonString(es.Kinds.type, json);
    expect(es.Kinds.json.read(json)).toStrictEqual(fromJson);
    for (const { name, Kinds } of RUNTIMES) {
      expect(Kinds.same(Kinds.json.read(json), toBinary(es.Kinds.type, fromJson)), name).toBe(true);
      expect(Kinds.same(Kinds.read(written), binary), name).toBe(true);
      expect(Kinds.same(Kinds.read(writtenByJs), binary), name).toBe(true);
    }
  };
  forAll([kinds(1)], holds, 150);
});

describe.each([
  ["7.0", protobuf70],
  ["7.4", protobuf74],
  ["7.6", protobuf7],
])("on protobufjs %s, an unlisted number", (version, { parse, Root }) => {
  function codesIn(...files) {
    const root = new Root();
    for (const file of files) parse(file, root);
    return jsCheckText(root.lookupType("a.M"), "e: 7").map(({ code }) => code);
  }
  const proto2 = (more, first = 0) =>
    `syntax = "proto2"; package a; enum E { A = ${first}; } message M { optional E e = 1; ${more} }`;
  const proto3 = (more) =>
    `syntax = "proto3"; package a; enum E { A = 0; } message M { E e = 1; ${more} }`;

  test.each([
    proto2("", 1),
    proto2("message N { required bool b = 1; }"),
    proto2("optional int32 n = 2 [default = 1];"),
    proto2("repeated int32 n = 2;"),
    proto2("extensions 9;"),
    proto2("optional group G = 2 {}"),
    ...(version === "7.0" ? [] : [proto2("")]),
  ])("is refused in %s", (file) => {
    expect(codesIn(file)).toEqual(["UNKNOWN_ENUM_VALUE"]);
  });

  test.each(["", "repeated int32 n = 2 [packed = false];", "optional int32 n = 2;"])(
    "is taken in proto3 with %j, also beside a proto2 file",
    (more) => {
      const other = 'syntax = "proto2"; package b; message N { required bool b = 1; }';
      expect([codesIn(proto3(more)), codesIn(proto3(more), other)]).toEqual([[], []]);
    },
  );
});

test("large messages inside one another have protoc's bytes", () => {
  const text = `text: "${"x".repeat(20_000)}"`;
  const content = `small: 1 child { flag: true child { ${text} } small: 2 } children { ${text} } children { ${text} }`;
  const { packed } = es.Kinds.read(`packed { [a/demo.Kinds] { ${content} } }`);
  expect(bytes(packed.value)).toEqual(bytes(protocEncode(schema, "demo.Kinds", content)));
});

test.each(RUNTIMES)("the content of an Any has protoc's bytes, on $name", ({ Kinds }) => {
  const content = `texts: "é" numbers: 1 large: -3 small: -1 numbers: [300, -9007199254740993]
    counts { value: 1 } ratio: 0.1 child { text: "${"x".repeat(200)}" flag: true } texts: "b"
    large_count: 18446744073709551615 by_id { key: 5 } precise: -0.0 maybe: 0 colour: COLOUR_BLUE`;
  const { packed } = Kinds.read(`packed { [a/demo.Kinds] { ${content} } }`);
  expect(bytes(packed.value)).toEqual(bytes(protocEncode(schema, "demo.Kinds", content)));
});

describe("merging", () => {
  test("into protobuf-es adds to the message in a oneof, and unsets an extension", () => {
    const kinds = es.Kinds.merge(es.Kinds.read("branch { small: 1 }"), "branch { flag: true }");
    expect(kinds).toEqual(es.Kinds.read("branch { small: 1 flag: true }"));
    const legacy = es.Legacy.read('id: 1 [demo.short_note]: "a"');
    es.Legacy.json.merge(legacy, '{ "[demo.short_note]": null }');
    expect([...toBinary(es.Legacy.type, legacy)]).toEqual([8, 1]);
  });

  test("into protobufjs makes a missing map, and replaces a 64-bit key that was decoded", () => {
    expect(js7.Kinds.merge({}, 'counts { key: "a" value: 1 }')).toEqual({ counts: { a: 1 } });
    const decoded = js7.Kinds.type.decode(protocEncode(schema, "demo.Kinds", "by_id { key: 7 }"));
    js7.Kinds.merge(decoded, "by_id { key: 7 value { small: 1 } }");
    expect(Object.entries(decoded.byId)).toMatchObject([["7", { small: 1 }]]);
  });
});

test("protobufjs reads the name that an option gives an enum value in JSON", () => {
  const source = `edition = "2023"; message M { E e = 1; }
    enum E { A = 0 [deprecated = true]; B = 1 [(pb.enumvalue.json).string = "bee"]; }`;
  const M = protobuf7.parse(source).root.lookupType("M");
  expect(jsFromJsonString(M, '{ "e": "bee" }').e).toBe(1);
});
