// The tree of all the names that a set of files declares, and protoc's rule for looking one up.
import type {
  DescriptorProto,
  EnumDescriptorProto,
  EnumValueDescriptorProto,
  FieldDescriptorProto,
  MethodDescriptorProto,
  OneofDescriptorProto,
  ServiceDescriptorProto,
} from "@bufbuild/protobuf/wkt";
import { quote } from "../../../core/errors/printable.js";
import { kindOf, type Owner } from "../descriptors.js";
import { clash, type Location, type SchemaFile } from "../schema-file.js";

interface Nodes {
  package: undefined;
  message: DescriptorProto;
  field: FieldDescriptorProto;
  oneof: OneofDescriptorProto;
  enum: EnumDescriptorProto;
  value: EnumValueDescriptorProto;
  service: ServiceDescriptorProto;
  method: MethodDescriptorProto;
}

/** A node in the tree of names: a declaration, or the root, which holds the top-level names. */
export interface Scope {
  readonly kind?: keyof Nodes;
  readonly node?: Nodes[keyof Nodes];
  readonly parent?: Scope | undefined;
  /**
   * The full name with a leading dot, as in `.pkg.Message`, which is how descriptors refer to it.
   */
  readonly fullName: string;
  members?: Map<string, Declaration> | undefined;
}

/** A name and what it stands for. For a package, `file` is the first file that declares it. */
export type Declaration<Kind extends keyof Nodes = keyof Nodes> = {
  [K in Kind]: Scope & {
    readonly kind: K;
    readonly node: Nodes[K];
    readonly parent: Scope;
    readonly file: SchemaFile;
  };
}[Kind];

/** A field or an extension. */
export type FieldDeclaration = Declaration<"field">;

/** A message or an enum. */
export type TypeDeclaration = Declaration<"message" | "enum">;

/** A test of a declaration, such as whether the file that is being linked can see it. */
export type Filter = (declaration: Declaration) => boolean;

/** Adds a file's declarations to the tree at `root`, and returns them, with the packages first. */
export function declareFile(file: SchemaFile, root: Scope): Declaration[] {
  const declared: Declaration[] = [];

  function add<K extends keyof Nodes>(parent: Scope, kind: K, name: string, node: Nodes[K]): Scope {
    const fullName = `${parent.fullName}.${name}`;
    const fresh = { kind, node, parent, file, fullName, members: undefined } as Declaration;
    parent.members ??= new Map();
    const known = parent.members.get(name);
    if (!known) parent.members.set(name, fresh);
    else if (known.kind !== "package" || kind !== "package") throw declaredTwice(known, fresh);
    declared.push(known ?? fresh);
    return known ?? fresh;
  }

  function addTypes(scope: Scope, messages: DescriptorProto[], enums: EnumDescriptorProto[]): void {
    for (const message of messages) {
      const inside = add(scope, "message", message.name, message);
      for (const oneof of message.oneofDecl) add(inside, "oneof", oneof.name, oneof);
      for (const field of message.field) add(inside, "field", field.name, field);
      for (const field of message.extension) add(inside, "field", field.name, field);
      addTypes(inside, message.nestedType, message.enumType);
    }
    for (const type of enums) {
      add(scope, "enum", type.name, type);
      for (const value of type.value) add(scope, "value", value.name, value);
    }
  }

  const { descriptor } = file;
  let scope = root;
  for (const part of descriptor.package.match(/\w+/g) ?? []) {
    scope = add(scope, "package", part, undefined);
  }
  addTypes(scope, descriptor.messageType, descriptor.enumType);
  for (const field of descriptor.extension) add(scope, "field", field.name, field);
  for (const service of descriptor.service) {
    const inside = add(scope, "service", service.name, service);
    for (const method of service.method) add(inside, "method", method.name, method);
  }
  return declared;
}

function declaredTwice(first: Declaration, second: Declaration): Error {
  const files = [first, second].map(({ file }) => quote(file.fileName, 200));
  const where = first.file === second.file ? "" : `, in ${files.join(" and ")}`;
  const hint = [first.kind, second.kind].includes("value")
    ? "the values of an enum are in the scope around it, so they must be unique there"
    : undefined;
  const reason = `${quoteName(first)} is declared twice${where}`;
  return clash("DUPLICATE_NAME", reason, [locationOf(first), locationOf(second)], hint);
}

/** Whether a declaration is a message or an enum. */
export function isType(declaration: Declaration | undefined): declaration is TypeDeclaration {
  return declaration?.kind === "message" || declaration?.kind === "enum";
}

/** Whether a declaration is the key or the value of a map. */
export function isInMapEntry({ parent }: Declaration): boolean {
  return parent.kind === "message" && (parent.node as DescriptorProto).options?.mapEntry === true;
}

/**
 * The descriptors of a declaration that can have options: its own, and a message's extension
 * ranges. Fields and nested types are left out, since they are declarations themselves.
 */
export function ownersIn({ kind, node }: Declaration): Owner[] {
  if (kind === "package") return [];
  return kind === "message" ? [node, ...node.extensionRange] : [node];
}

/** Where the name of a declaration is written. */
export function locationOf({ file, node }: Declaration): Location {
  return node ? file.at(node, "name") : file.at(file.descriptor, "package");
}

/** What errors call a kind of declaration, with its article. */
export function nounOf({ node }: Declaration): string {
  return node ? kindOf(node).noun : "a package";
}

/** The full name of a scope, in quotes, for an error message. */
export function quoteName({ fullName }: Scope): string {
  return quote(fullName.slice(1), 200);
}

/** A scope and all those around it, from the inside out. */
export function scopesAround(scope: Scope): Scope[] {
  const scopes = [scope];
  for (let outer = scope.parent; outer; outer = outer.parent) scopes.push(outer);
  return scopes;
}

/** The scope around all others. */
export function rootOf(scope: Scope): Scope {
  return scopesAround(scope).at(-1) as Scope;
}

/**
 * The declaration that a name means in a scope, among those that `counts` accepts. A name with no
 * dot also skips those that `isSought` refuses: by default, a field `Foo` does not hide a type
 * `Foo`.
 */
export function lookUp(
  name: string,
  scope: Scope,
  counts: Filter,
  isSought: Filter = isType,
): Declaration | undefined {
  const found = descend(startOf(name, scope, counts, isSought), name);
  return found && counts(found) ? found : undefined;
}

/**
 * The scope in which a name is resolved: the innermost scope that declares the name's first part.
 * The later parts are not considered, so an inner `a` hides an outer `a.B` even if it has no `B`.
 */
export function startOf(
  name: string,
  scope: Scope,
  counts: Filter,
  isSought: Filter = isType,
): Scope {
  const dot = name.indexOf(".");
  const first = dot < 0 ? name : name.slice(0, dot);
  let start = scope;
  for (; start.parent; start = start.parent) {
    const member = start.members?.get(first);
    if (!member || !counts(member)) continue;
    if (dot < 0 ? isSought(member) : /package|service|message|enum/.test(member.kind)) break;
  }
  return start;
}

/** Follows a name such as `a.b.C` down from a scope. Unlike `lookUp`, it tries no outer scope. */
export function descend(scope: Scope, name: string): Declaration | undefined {
  let found: Scope | undefined = scope;
  for (let start = name.startsWith(".") ? 1 : 0; found; ) {
    const dot = name.indexOf(".", start);
    if (dot < 0) return found.members?.get(name.slice(start));
    found = found.members?.get(name.slice(start, dot));
    start = dot + 1;
  }
  return undefined;
}
