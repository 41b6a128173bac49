// The rules for a message or an enum as a whole.
import type { FieldDescriptorProto } from "@bufbuild/protobuf/wkt";
import { quote } from "../../errors/printable.js";
import { jsonNameOf } from "../names.js";
import { clash, errorAt } from "../schema-file.js";
import { checkEnumNumbers, checkMessageNumbers } from "./check-numbers.js";
import { isOpen, isStrictInJson } from "./features.js";
import { type Declaration, quoteName } from "./symbols.js";

/** Checks a message, but not each of its fields. */
export function checkMessage(message: Declaration<"message">): void {
  const { file, node } = message;
  checkMessageNumbers(file, node);
  if (node.options?.messageSetWireFormat) {
    if (file.descriptor.syntax === "proto3") {
      throw errorAt(file.at(node.options, "messageSetWireFormat"), "proto3 has no message sets");
    }
    if (node.field.length > 0) {
      throw errorAt(file.at(node.field[0], "name"), "a message set has only extensions");
    }
  }
  if (!node.options?.deprecatedLegacyJsonFieldConflicts) checkJsonNames(message);
}

/** Checks an enum and its values. */
export function checkEnum(type: Declaration<"enum">): void {
  const { file, node } = type;
  const [first] = node.value;
  if (!first) throw errorAt(file.at(node, "name"), `the enum ${quoteName(type)} has no values`);
  if (first.number !== 0 && isOpen(type)) {
    const hint = "it is the value of a field that is not set";
    throw errorAt(file.at(first, "number"), "the first value of an open enum must be 0", { hint });
  }
  checkEnumNumbers(file, node);
}

// Where JSON is only a best effort, just the names that were chosen with json_name must differ.
function checkJsonNames(message: Declaration<"message">): void {
  const { file, node } = message;
  const fields = new Map<string, FieldDescriptorProto>();
  for (const field of node.field) {
    const { jsonName } = field;
    if (/^\[.*\]$/s.test(jsonName)) {
      throw errorAt(file.at(field, "jsonName"), "in JSON, a name in brackets is an extension's");
    }
    const other = fields.get(jsonName);
    if (!other) fields.set(jsonName, field);
    else if (isStrictInJson(message) || (isRenamed(other) && isRenamed(field))) {
      const both = `${quote(other.name)} and ${quote(field.name)}`;
      const reason = `${both} both have the JSON name ${quote(jsonName)}`;
      throw clash("DUPLICATE_NAME", reason, [file.at(other, "name"), file.at(field, "name")]);
    }
  }
}

function isRenamed({ name, jsonName }: FieldDescriptorProto): boolean {
  return jsonName !== jsonNameOf(name);
}
