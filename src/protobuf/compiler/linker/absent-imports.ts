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

/** The names of files that are known for their options, and are in packages of their own. */
const ONLY_OPTIONS = /(?:^|\/)google\/api\/|(?:annotations|options|validate|gogo|nanopb)\.proto$/;

/**
 * Does without the imports that a file sees and that are not at hand: takes all that names an unknown
 * type out of the file, and returns the declarations that are left. A field's name becomes a
 * reserved one, so that a reader of text passes over its values.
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
    // A type of an outer package is meant only if the absent file has none of that name further in.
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
    // No text can hold an extension of a message that is unknown itself.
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

/** The file whose name has the most words in common with that of a type. */
function likeliestDeclarer(typeName: string, files: readonly SchemaFile[]): SchemaFile {
  const words = typeName.match(/[A-Z]?[a-z\d]+/g) ?? [];
  const shared = ({ descriptor }: SchemaFile): number =>
    words.filter((word) => descriptor.name.toLowerCase().includes(word.toLowerCase())).length;
  return files.reduce((best, file) => (shared(file) > shared(best) ? file : best));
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
