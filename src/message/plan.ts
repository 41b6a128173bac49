// What the readers need to know of a schema. Each runtime's adapter compiles it once for each type.
import type { KnownName } from "../textproto/lane.js";

/** A message object of either runtime. */
export type Target = Record<string, unknown>;

/** The type of the message that holds another in binary form. */
export const ANY = "google.protobuf.Any";

/** The types of values, as far as reading tells them apart. */
export const enum Kind {
  Int32,
  UInt32,
  Int64,
  UInt64,
  Float,
  Double,
  Bool,
  String,
  Bytes,
  Enum,
  Message,
}

/** How a field stands in the binary form. */
export const enum Encoding {
  /** Each value after a tag of its own. */
  Plain,
  /** The same, but a zero is left out. */
  Implicit,
  Packed,
  Group,
  MessageSetItem,
}

/** An enum type. */
export interface EnumPlan {
  readonly values: ReadonlyMap<string, number>;
  /** The numbers that are allowed, if the enum is closed. */
  readonly closed: ReadonlySet<number> | undefined;
}

/** How to read the values of a type. */
export interface ValuePlan {
  /** The type's name in a `.proto` file. */
  readonly type: string;
  readonly kind: Kind;
  /** Gives bytes, or a 64-bit integer that is a number or a bigint, the runtime's form. */
  readonly convert?: ((value: never) => unknown) | undefined;
  readonly enum?: EnumPlan | undefined;
  /** A function, because types can contain themselves. */
  readonly message?: (() => MessagePlan) | undefined;
}

/** A field, as an adapter describes it. */
export interface FieldSpec extends ValuePlan {
  /** Its name in text format, and a second one that a group has. */
  readonly name: string;
  readonly alias?: string | undefined;
  readonly number: number;
  readonly encoding?: Encoding | undefined;
  /** Whether it takes many values, as lists and maps do. */
  readonly repeated?: boolean | undefined;
  readonly oneof?: string | undefined;
  /** For a required field: whether the target of a merge has it already. */
  readonly required?: ((target: Target) => boolean) | undefined;
  /** Sets the value, or adds it to the others. */
  readonly store: (target: Target, value: unknown) => void;
  /** Readies the target of a merge for this field, and gives the message to merge into, if any. */
  readonly reopen?: ((target: Target) => Target | undefined) | undefined;
}

/** A field, with the slots where a reader notes that it and its oneof are set. */
export interface FieldPlan extends FieldSpec {
  readonly slot: number;
  readonly oneofSlot: number;
}

/** The slot of an extension, and the oneof slot of a field that is in none. */
export const NO_SLOT = -1;

/** A message type, as an adapter describes it. */
interface MessageSpec {
  readonly typeName: string;
  readonly fields: readonly FieldSpec[];
  readonly create: () => Target;
  readonly reserved?: readonly string[] | undefined;
  /** The known name for a spelling that is none, if the runtime has lost the real spelling. */
  readonly respell?: ((name: string) => string) | undefined;
  /** Called when all of a message has been read. */
  readonly finish?: ((target: Target) => void) | undefined;
  /** The runtime's own description, for a `Resolver`. */
  readonly descriptor?: unknown;
  /** Whether what it builds is the binary form, and no message of a runtime. */
  readonly isWire?: boolean | undefined;
}

/** A message type, ready to read. */
export class MessagePlan {
  readonly spec: MessageSpec;
  readonly fields: readonly FieldPlan[];
  readonly byName = new Map<string, FieldPlan>();
  /** The names that the fast lane has met. */
  readonly known = new Map<string, KnownName<FieldPlan>>();
  readonly required: readonly FieldPlan[];
  /** How many slots its fields and oneofs take. */
  readonly slots: number;

  constructor(spec: MessageSpec) {
    const { typeName, fields, create, reserved, respell, finish, descriptor, isWire } = spec;
    const oneofs = [...new Set(fields.flatMap((field) => field.oneof ?? []))];
    const oneofSlot = ({ oneof }: FieldSpec): number =>
      oneof === undefined ? NO_SLOT : fields.length + oneofs.indexOf(oneof);
    this.spec = { typeName, fields, create, reserved, respell, finish, descriptor, isWire };
    this.fields = fields.map((field, slot) => planField(field, slot, oneofSlot(field)));
    this.required = this.fields.filter((field) => field.required);
    this.slots = fields.length + oneofs.length;
    for (const field of this.fields) this.byName.set(field.alias ?? field.name, field);
    for (const field of this.fields) this.byName.set(field.name, field);
  }

  /** The field with a name in text format, if there is one. */
  field(name: string): FieldPlan | undefined {
    return this.byName.get(name) ?? (this.spec.respell && this.byName.get(this.spec.respell(name)));
  }
}

/** Finds what a type's own description does not hold. */
export interface Resolver {
  extension(extended: MessagePlan, name: string): FieldPlan | undefined;
  extensionNames(extended: MessagePlan): string[];
  type(name: string): MessagePlan | undefined;
  typeNames(): string[];
  /** How to make an unknown extension or type known. */
  readonly advice: string;
  /** The same, for a type or an extension that some file in reach defines. */
  adviceFor?(name: string): string | undefined;
}

/** Gives every field the same shape, which keeps the readers' property loads fast. */
export function planField(spec: FieldSpec, slot = NO_SLOT, oneofSlot = NO_SLOT): FieldPlan {
  return {
    name: spec.name,
    alias: spec.alias,
    number: spec.number,
    encoding: spec.encoding,
    type: spec.type,
    kind: spec.kind,
    convert: spec.convert,
    enum: spec.enum,
    message: spec.message,
    repeated: spec.repeated ?? false,
    oneof: spec.oneof,
    required: spec.required,
    store: spec.store,
    reopen: spec.reopen,
    slot,
    oneofSlot,
  };
}
