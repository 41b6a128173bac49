import { FieldDescriptorProto_Type as Type } from "@bufbuild/protobuf/wkt";
import { jsonNameOf, valuesOf } from "../descriptors.js";
import { clash, errorAt, type Location, relatedTo, type SchemaFile } from "../schema-file.js";
import { dropUnresolved } from "./absent-imports.js";
import { checkExtension, checkField } from "./check-fields.js";
import { checkEnum, checkMessage } from "./check-types.js";
import { checkFeatures, isExported } from "./features.js";
import {
  type Declaration,
  declareFile,
  type FieldDeclaration,
  type Filter,
  isInMapEntry,
  isType,
  locationOf,
  lookUp,
  ownersIn,
  quoteName,
  type Scope,
  type TypeDeclaration,
} from "./symbols.js";
import { unknownType } from "./unknown-type.js";

/**
 * A declaration that refers to types by name. `Reference` lists the properties with those names.
 */
type User = Declaration<"field" | "method">;
type Reference = "typeName" | "extendee" | "inputType" | "outputType";

/** Files that have been linked: the tree of their names, and what each declares. */
export interface Linked {
  readonly root: Scope;
  readonly declared: ReadonlyMap<SchemaFile, Declaration[]>;
}

/**
 * Turns each type name in the files into a full name, and checks the files. Each file must come
 * after its imports.
 */
export function link(files: readonly SchemaFile[]): Linked {
  const root: Scope = { fullName: "" };
  const declared = new Map(files.map((file) => [file, declareFile(file, root)]));
  for (const [file, declarations] of declared) {
    if (file.isLinked) continue;
    checkFeatures(file, file.descriptor);
    const seen = filesSeenBy(file);
    const isVisible = visibleIn(seen, declared);
    linkFile(file, dropUnresolved(file, seen, declarations, isVisible), isVisible);
    file.isLinked = true;
  }
  return { root, declared };
}

/**
 * The files whose names a file can use: itself, `imports`, and whatever those pass on with
 * `import public`. By default `imports` leaves out each `import option`, which gives no types.
 */
export function filesSeenBy(
  file: SchemaFile,
  imports = file.imports.slice(0, file.descriptor.dependency.length),
): Set<SchemaFile> {
  const files = new Set([file, ...imports]);
  for (const seen of files) {
    for (const index of seen.descriptor.publicDependency) files.add(seen.imports[index]);
  }
  return files;
}

/** A filter that accepts the declarations of `files`, and the packages that those files are in. */
export function visibleIn(files: Set<SchemaFile>, declared: Linked["declared"]): Filter {
  const packages = new Set<Declaration>();
  for (const seen of files) {
    for (const declaration of declared.get(seen) ?? []) {
      if (declaration.kind !== "package") break;
      packages.add(declaration);
    }
  }
  return (declaration) => files.has(declaration.file) || packages.has(declaration);
}

function linkFile(file: SchemaFile, declarations: Declaration[], isVisible: Filter): void {
  // As in protoc, extensions in different files may share a number.
  const extensions = new Map<string, FieldDeclaration>();

  function resolve(user: User, part: Reference): TypeDeclaration {
    const node = valuesOf(user.node);
    const name = node[part] as string;
    const type = lookUp(name, user.parent, isVisible);
    if (!isType(type)) throw unknownType(name, user.parent, isVisible, file.at(node, part));
    if (type.file !== file && !isExported(type)) {
      const related = relatedTo(locationOf(type), "declared here");
      const reason = `${quoteName(type)} is local to its file`;
      throw errorAt(file.at(node, part), reason, { hint: 'mark it "export"', related });
    }
    node[part] = type.fullName;
    return type;
  }

  function resolveMessage(user: User, part: Reference): Declaration<"message"> {
    const type = resolve(user, part);
    if (type.kind === "message") return type;
    const reason = `expected a message type, found the enum ${quoteName(type)}`;
    throw errorAt(file.at(valuesOf(user.node), part), reason);
  }

  function linkField(field: FieldDeclaration): void {
    const { node } = field;
    if (!Object.hasOwn(node, "jsonName")) node.jsonName = jsonNameOf(node.name);
    const type = node.typeName ? resolve(field, "typeName") : undefined;
    if (type && node.type !== Type.GROUP) {
      node.type = type.kind === "enum" ? Type.ENUM : Type.MESSAGE;
    }
    checkField(field, type);
    if (node.extendee) linkExtension(field);
  }

  function linkExtension(field: FieldDeclaration): void {
    checkExtension(field, resolveMessage(field, "extendee"));
    const { number, extendee } = field.node;
    const other = extensions.get(`${number}${extendee}`);
    extensions.set(`${number}${extendee}`, field);
    if (!other) return;
    const reason = `${quoteName(other)} and ${quoteName(field)} both have the number ${number}`;
    const locations: [Location, Location] = [
      file.at(other.node, "number"),
      file.at(field.node, "number"),
    ];
    throw clash("DUPLICATE_NUMBER", reason, locations);
  }

  for (const declaration of declarations) {
    if (isInMapEntry(declaration)) continue;
    for (const owner of ownersIn(declaration)) checkFeatures(file, owner);
  }
  for (const declaration of declarations) {
    if (declaration.kind === "field") linkField(declaration);
    else if (declaration.kind === "method") {
      resolveMessage(declaration, "inputType");
      resolveMessage(declaration, "outputType");
    }
  }
  for (const declaration of declarations) {
    if (declaration.kind === "message") checkMessage(declaration);
    else if (declaration.kind === "enum") checkEnum(declaration);
  }
}
