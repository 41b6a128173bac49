// What the readers need to know of a schema. Each runtime's adapter compiles it once for each type.
import type { KnownName, Predecessor } from "../text/lane.js";

/** A message object of either runtime. */
export type Target = Record<string, unknown>;

/** The type of the message that holds another in binary form. */
export const ANY = "google.protobuf.Any";

/** The types of values, as far as reading tells them apart. The numbers come first. */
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
  /** The values that a schema gives other names in JSON. */
  readonly jsonValues: ReadonlyMap<string, number>;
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
  /** Its other name in JSON. */
  readonly jsonName?: string | undefined;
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
  /** Unsets it in the target of a merge. */
  readonly clear?: ((target: Target) => void) | undefined;
}

/** A field, with its index and that of its oneof, by which a reader notes that they are set. */
export interface FieldPlan extends FieldSpec {
  readonly jsonName: string;
  readonly index: number;
  readonly oneofIndex: number;
}

/** The index of an extension, and the oneof index of a field that is in none. */
export const NO_INDEX = -1;

/** A message type, as an adapter describes it. */
interface MessageSpec {
  readonly typeName: string;
  readonly fields: readonly FieldSpec[];
  readonly create: () => Target;
  readonly reserved?: readonly string[] | undefined;
  /**
   * Turns a name into the runtime's spelling, such as `lr_mult` into `lrMult`. It is there only for
   * a type whose real spellings protobufjs has forgotten.
   */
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
  /** The names that the fast lane of text format has met, and the keys that JSON's has. */
  readonly knownNames = new Map<string, KnownName<FieldPlan>>();
  readonly knownKeys = new Map<string, KnownName<FieldPlan>>();
  /** For JSON's fast lane: remembers which key came first in the last object of this type. */
  readonly beforeKeys: Predecessor<FieldPlan> = { next: undefined };
  readonly required: readonly FieldPlan[];
  /** How many indexes its fields and oneofs take. */
  readonly indexCount: number;
  /** How JSON writes it, once that reader has worked it out. */
  jsonForm: number | undefined = undefined;
  #byJsonKey: Map<string, FieldPlan | undefined> | undefined;

  constructor(spec: MessageSpec) {
    const { typeName, fields, create, reserved, respell, finish, descriptor, isWire } = spec;
    const oneofs = [...new Set(fields.flatMap((field) => field.oneof ?? []))];
    const oneofIndex = ({ oneof }: FieldSpec): number =>
      oneof === undefined ? NO_INDEX : fields.length + oneofs.indexOf(oneof);
    this.spec = { typeName, fields, create, reserved, respell, finish, descriptor, isWire };
    this.fields = fields.map((field, index) => planField(field, index, oneofIndex(field)));
    this.required = this.fields.filter((field) => field.required);
    this.indexCount = fields.length + oneofs.length;
    for (const field of this.fields) this.byName.set(field.alias ?? field.name, field);
    for (const field of this.fields) this.byName.set(field.name, field);
  }

  /** The field with a name in text format, if there is one. */
  field(name: string): FieldPlan | undefined {
    return this.byName.get(name) ?? (this.spec.respell && this.byName.get(this.spec.respell(name)));
  }

  /**
   * The field with a key in JSON: that whose JSON name it is, or else whose own name. A JSON name
   * that fields share, as `frame_id` and `frameId` may in proto2, counts only as an own name.
   */
  jsonField(key: string): FieldPlan | undefined {
    this.#byJsonKey ??= this.#jsonKeys();
    const { respell } = this.spec;
    return this.#byJsonKey.get(respell && !this.#byJsonKey.has(key) ? respell(key) : key);
  }

  /** The fields that have a JSON name. */
  sharingJsonName(key: string): FieldPlan[] {
    this.#byJsonKey ??= this.#jsonKeys();
    return this.#byJsonKey.has(key) ? this.fields.filter(({ jsonName }) => jsonName === key) : [];
  }

  #jsonKeys(): Map<string, FieldPlan | undefined> {
    const keys = new Map<string, FieldPlan | undefined>();
    for (const field of this.fields) {
      keys.set(field.jsonName, keys.has(field.jsonName) ? undefined : field);
    }
    for (const field of this.fields) keys.set(field.name, keys.get(field.name) ?? field);
    return keys;
  }
}

/** What a field throws if a runtime's message cannot hold its value. The reader finds the place. */
export class StoreError extends Error {
  readonly target: Target;

  constructor(reason: string, target: Target) {
    super(reason);
    this.target = target;
  }
}

/** Finds what a message type's own plan does not hold: extensions, and the types of Any values. */
export interface Resolver {
  extension(extended: MessagePlan, name: string): FieldPlan | undefined;
  extensionNames(extended: MessagePlan): string[];
  /** The full name of the message that an extension is for. */
  extendedBy(name: string): string | undefined;
  type(name: string): MessagePlan | undefined;
  typeNames(): string[];
  /** How to make an unknown extension or type known. */
  readonly advice: string;
  /** The same, for a type or an extension that some file in reach defines. */
  adviceFor?(name: string): string | undefined;
}

/** Gives every field the same shape, which keeps the readers' property loads fast. */
export function planField(spec: FieldSpec, index = NO_INDEX, oneofIndex = NO_INDEX): FieldPlan {
  return {
    name: spec.name,
    alias: spec.alias,
    jsonName: spec.jsonName ?? spec.name,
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
    clear: spec.clear,
    index,
    oneofIndex,
  };
}
