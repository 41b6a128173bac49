import type { DescriptorProto, FieldDescriptorProto } from "@bufbuild/protobuf/wkt";
import type { SchemaFile } from "../schema-file.js";
import {
  type Declaration,
  type Filter,
  isInMapEntry,
  isType,
  lookUp,
  type Scope,
} from "./symbols.js";

/**
 * Does without an import that is not at hand: takes all that names an unknown type out of a file,
 * and returns the declarations that are left. A field's name becomes a reserved one, so that a
 * reader of text passes over its values.
 */
export function dropUnresolved(
  { descriptor }: SchemaFile,
  declarations: readonly Declaration[],
  isVisible: Filter,
): Declaration[] {
  const isKnown = (name: string, scope: Scope): boolean =>
    !name || isType(lookUp(name, scope, isVisible));
  const dropped = new Set<unknown>(descriptor.service.flatMap(({ method }) => method));
  for (const declaration of declarations) {
    const { kind, node, parent } = declaration;
    if (kind !== "field" || (isKnown(node.typeName, parent) && isKnown(node.extendee, parent))) {
      continue;
    }
    dropped.add(node);
    if (isInMapEntry(declaration)) for (const part of mapOf(parent)) dropped.add(part);
  }

  const kept = <Node>(nodes: Node[]): Node[] => nodes.filter((node) => !dropped.has(node));
  for (const { kind, node } of declarations) {
    if (kind === "service") node.method = [];
    if (kind !== "message") continue;
    for (const field of node.field) if (dropped.has(field)) node.reservedName.push(field.name);
    node.field = kept(node.field);
    node.extension = kept(node.extension);
    node.nestedType = kept(node.nestedType);
    for (const oneof of dropEmptyOneofs(node)) dropped.add(oneof);
  }
  descriptor.extension = kept(descriptor.extension);
  return declarations.filter(({ node }) => !dropped.has(node));
}

/** All descriptors that a map is made of. */
function mapOf({ node, parent }: Scope): unknown[] {
  const entry = node as DescriptorProto;
  const { field } = (parent as Scope).node as DescriptorProto;
  return [entry, ...entry.field, ...field.filter(({ typeName }) => typeName === entry.name)];
}

function dropEmptyOneofs(message: DescriptorProto): unknown[] {
  const all = message.oneofDecl;
  const members = message.field.filter((field) => Object.hasOwn(field, "oneofIndex"));
  const oneofOf = ({ oneofIndex }: FieldDescriptorProto): unknown => all[oneofIndex];
  const used: unknown[] = all.filter((oneof) => members.some((field) => oneofOf(field) === oneof));
  for (const field of members) field.oneofIndex = used.indexOf(oneofOf(field));
  message.oneofDecl = used as typeof all;
  return all.filter((oneof) => !used.includes(oneof));
}
