// What the reader needs to know of a schema. Each runtime's adapter compiles it once for each type.
import { setOwn } from "../textproto/parse.js";
import type { Tokenizer } from "../tokenizer/tokenizer.js";

/** A message object of either runtime. */
export type Target = Record<string, unknown>;

/** The type of the message that holds another in binary form. */
export const ANY = "google.protobuf.Any";

/** An enum type. */
export interface EnumPlan {
  readonly values: ReadonlyMap<string, number>;
  /** The numbers that are allowed, if the enum is closed. */
  readonly closed: ReadonlySet<number> | undefined;
}

/** How to read the values of a type. Exactly one of `read`, `enum` and `message` is set. */
export interface ValuePlan {
  /** The type's name in a `.proto` file. */
  readonly type: string;
  readonly read?: ((t: Tokenizer) => unknown) | undefined;
  readonly enum?: EnumPlan | undefined;
  /** A function, because types can contain themselves. */
  readonly message?: (() => MessagePlan) | undefined;
}

/** A field, as an adapter describes it. */
export interface FieldSpec extends ValuePlan {
  /** Its name in text format, and a second one that a group has. */
  readonly name: string;
  readonly alias?: string | undefined;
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

/** A field, with the slots where the reader notes that it and its oneof are set. */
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
  readonly reserved?: readonly string[];
  /** The known name for a spelling that is none, if the runtime has lost the real spelling. */
  readonly respell?: ((name: string) => string) | undefined;
  /** Called when all of a message has been read. */
  readonly finish?: ((target: Target) => void) | undefined;
  /** The binary form, for an Any. */
  readonly encode?: (target: Target) => Uint8Array;
  /** The runtime's own description, for a `Resolver`. */
  readonly descriptor?: unknown;
}

/** A message type, ready to read. */
export class MessagePlan {
  readonly spec: MessageSpec;
  readonly fields: readonly FieldPlan[];
  readonly byName = new Map<string, FieldPlan>();
  readonly required: readonly FieldPlan[];
  /** How many slots its fields and oneofs take. */
  readonly slots: number;

  constructor(spec: MessageSpec) {
    const oneofs = [...new Set(spec.fields.flatMap((field) => field.oneof ?? []))];
    const count = spec.fields.length;
    const { typeName, fields, create, reserved, respell, finish, encode, descriptor } = spec;
    this.spec = { typeName, fields, create, reserved, respell, finish, encode, descriptor };
    this.fields = spec.fields.map((field, slot) =>
      planField(
        field,
        slot,
        field.oneof === undefined ? NO_SLOT : count + oneofs.indexOf(field.oneof),
      ),
    );
    this.required = this.fields.filter((field) => field.required);
    this.slots = count + oneofs.length;
    for (const field of this.fields) this.byName.set(field.alias ?? field.name, field);
    for (const field of this.fields) this.byName.set(field.name, field);
  }

  /** The field with a name, if there is one. */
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

/** Gives every field the same shape, which keeps the reader's property loads fast. */
export function planField(spec: FieldSpec, slot = NO_SLOT, oneofSlot = NO_SLOT): FieldPlan {
  return {
    name: spec.name,
    alias: spec.alias,
    type: spec.type,
    read: spec.read,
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

/** Makes a function that calls `make` the first time only. */
export function lazy<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** Sets a key that comes from the input or a schema, and so may be `__proto__`. */
export function put(target: Target, key: string, value: unknown): void {
  if (key === "__proto__") setOwn(target, key, value);
  else target[key] = value;
}

/** A message's own value for a key, which may also name something of its prototype. */
export function own(target: Target, key: string): unknown {
  return Object.hasOwn(target, key) ? (target[key] ?? undefined) : undefined;
}

/**
 * The `store` of a list. An empty list is replaced: it may be frozen and shared, and pushing onto
 * it would reserve room for 17 items where most lists have one.
 */
export function listStore(key: string): FieldSpec["store"] {
  return (target, value) => {
    const list = target[key] as unknown[] | undefined;
    if (list !== undefined && list.length > 0) list.push(value);
    else put(target, key, [value]);
  };
}
