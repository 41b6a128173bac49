import type { DescriptorProto, FieldDescriptorProto } from "@bufbuild/protobuf/wkt";
import type { SchemaFile } from "../schema-file.js";
import {
  type Declaration,
  type Filter,
  isInMapEntry,
  isType,
  lookUp,
  type Scope,
  startOf,
} from "./symbols.js";

/**
 * Matches well-known files that are imported for their options. They have packages of their own, so
 * their types are taken not to hide any type that the importing file uses.
 */
const ONLY_OPTIONS = /(?:^|\/)google\/api\/|(?:annotations|options|validate|gogo|nanopb)\.proto$/;

/**
 * Lets a file be linked although an import that it sees is absent. Removes from the file each field
 * and extension that names an unknown type, and all methods, and returns the declarations that are
 * left. The name of a removed field is made reserved, so that a reader of text skips its values.
 */
export function dropUnresolved(
  { descriptor }: SchemaFile,
  seen: ReadonlySet<SchemaFile>,
  declarations: Declaration[],
  isVisible: Filter,
): Declaration[] {
  const standIns = [...seen].filter(({ absent }) => absent);
  if (standIns.length === 0) return declarations;
  const mayHide = standIns.some((standIn) => !ONLY_OPTIONS.test(standIn.descriptor.name));
  function isKnown(name: string, scope: Scope): boolean {
    if (!name) return true;
    if (!isType(lookUp(name, scope, isVisible))) return false;
    // In the package `a.b`, the name `Foo` may lead to the outer type `a.Foo`. But an absent file
    // could declare `a.b.Foo`, which would hide that type, so such a name counts as unknown.
    const start = startOf(name, scope, isVisible);
    const isOuter = start.fullName.length <= descriptor.package.length && descriptor.package !== "";
    return !(mayHide && isOuter && isType(start.members?.get(name.split(".")[0])));
  }
  const dropped = new Set<unknown>(descriptor.service.flatMap(({ method }) => method));
  for (const declaration of declarations) {
    const { kind, node, parent } = declaration;
    if (kind !== "field" || (isKnown(node.typeName, parent) && isKnown(node.extendee, parent))) {
      continue;
    }
    dropped.add(node);
    // Record the loss, unless the field extends an unknown message: no text could hold it anyway.
    if (isKnown(node.extendee, parent)) {
      const { absent } = likeliestDeclarer(node.typeName, standIns);
      absent?.types.add(node.typeName);
      if (node.extendee) absent?.extensions.add(declaration.fullName.slice(1));
    }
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

/**
 * Guesses which file declares a type: the file whose name has the most words of the type's name.
 */
function likeliestDeclarer(typeName: string, files: readonly SchemaFile[]): SchemaFile {
  const words = typeName.match(/[A-Z]?[a-z\d]+/g) ?? [];
  const shared = ({ descriptor }: SchemaFile): number =>
    words.filter((word) => descriptor.name.toLowerCase().includes(word.toLowerCase())).length;
  return files.reduce((best, file) => (shared(file) > shared(best) ? file : best));
}

/**
 * The descriptors of a map, given its entry message: that message, its fields and the map field.
 */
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
