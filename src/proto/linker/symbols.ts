// The tree of all the names that a set of files declares.
import type {
  DescriptorProto,
  EnumDescriptorProto,
  EnumValueDescriptorProto,
  FieldDescriptorProto,
  MethodDescriptorProto,
  OneofDescriptorProto,
  ServiceDescriptorProto,
} from "@bufbuild/protobuf/wkt";
import { quote } from "../../errors/printable.js";
import { clash, type SchemaFile, type Spot } from "../schema-file.js";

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

/** What holds names: a declaration, or the root that holds the outermost ones. */
export interface Scope {
  readonly kind?: keyof Nodes;
  readonly node?: Nodes[keyof Nodes];
  readonly parent?: Scope | undefined;
  /** With a leading dot, as descriptors refer to it. */
  readonly fullName: string;
  members?: Map<string, Declaration> | undefined;
}

/** A name and what it stands for. The file of a package is the first that is in it. */
export type Declaration<Kind extends keyof Nodes = keyof Nodes> = {
  [K in Kind]: Scope & {
    readonly kind: K;
    readonly node: Nodes[K];
    readonly parent: Scope;
    readonly file: SchemaFile;
  };
}[Kind];

/** Adds the names of a file below the root, and returns them, with its packages first. */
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

/** Whether a declaration is the key or the value of a map. */
export function isInMapEntry({ parent }: Declaration): boolean {
  return parent.kind === "message" && (parent.node as DescriptorProto).options?.mapEntry === true;
}

/** Where the name of a declaration is written. */
export function spotOf({ file, node }: Declaration): Spot {
  return node ? file.at(node, "name") : file.at(file.descriptor, "package");
}

/** A full name, fit for an error. */
export function quoteName({ fullName }: Scope): string {
  return quote(fullName.slice(1), 200);
}

function declaredTwice(first: Declaration, second: Declaration): Error {
  const files = [first, second].map(({ file }) => quote(file.fileName, 200));
  const where = first.file === second.file ? "" : `, in ${files.join(" and ")}`;
  const hint = [first.kind, second.kind].includes("value")
    ? "the values of an enum are in the scope around it, so they must be unique there"
    : undefined;
  const reason = `${quoteName(first)} is declared twice${where}`;
  return clash("DUPLICATE_NAME", reason, [spotOf(first), spotOf(second)], hint);
}
