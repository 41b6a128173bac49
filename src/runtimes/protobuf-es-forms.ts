// protobuf-es holds wrappers as bare values and Structs as JSON, in most fields.
import type { DescExtension, DescField } from "@bufbuild/protobuf";
import type { Struct, Value } from "@bufbuild/protobuf/wkt";
import type { Target } from "../message/plan.js";
import { put } from "./properties.js";

/** How a field's messages turn into the form that the runtime holds them in, and back. */
interface LocalForm {
  readonly toLocal?: (message: unknown) => unknown;
  readonly fromLocal?: (local: unknown) => Target;
}

const WRAPPER = /^google\.protobuf\.(?:Double|Float|U?Int64|U?Int32|Bool|String|Bytes)Value$/;

/** In a Struct that is being merged into, the JSON that it held. */
const OLD = Symbol("old");

/** The conversions for a field. Most need none. */
export function localForm(field: DescField | DescExtension): LocalForm {
  const $typeName = field.message?.typeName ?? "";
  if (WRAPPER.test($typeName) && field.fieldKind === "message" && !field.oneof) {
    return {
      toLocal: (message) => (message as Target).value,
      fromLocal: (value) => ({ $typeName, value }),
    };
  }
  if (
    $typeName === "google.protobuf.Struct" &&
    field.parent?.typeName !== "google.protobuf.Value"
  ) {
    return { toLocal: structToJson, fromLocal: (json) => ({ $typeName, fields: {}, [OLD]: json }) };
  }
  return {};
}

// With a queue, since `recursionLimit` can be set higher than the stack allows.
function structToJson(struct: unknown): Target {
  const json: Target = { ...(struct as { [OLD]?: Target })[OLD] };
  const queue: [from: object, to: object][] = [[(struct as Struct).fields, json]];
  for (const [from, to] of queue) {
    for (const [key, { kind }] of Object.entries(from) as [string, Value][]) {
      let value: unknown = kind.case === "nullValue" ? null : (kind.value ?? null);
      if (kind.case === "structValue" || kind.case === "listValue") {
        value = kind.case === "listValue" ? [] : {};
        queue.push([
          kind.case === "listValue" ? kind.value.values : kind.value.fields,
          value as object,
        ]);
      }
      put(to as Target, key, value);
    }
  }
  return json;
}
