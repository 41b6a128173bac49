// Making protobuf-es's objects quickly. Constructors stand in for literals, as in `listOf`.
import type { Target } from "../message/plan.js";
import { listOf } from "./properties.js";

const MOST_KEYS_OF_SHAPE = 64;

/** What a key of a new message holds. */
const enum Blank {
  Shared,
  List,
  Oneof,
  Map,
}

/** Makes a function the constructor of plain objects, or of those with another prototype. */
function making<Args extends unknown[]>(
  construct: (this: Target, ...args: Args) => void,
  prototype: object = Object.prototype,
): new (
  ...args: Args
) => Target {
  construct.prototype = prototype;
  return construct as unknown as new (
    ...args: Args
  ) => Target;
}

/** The value of a oneof that is set. */
export const OneofMember = /* @__PURE__ */ making(function (name: string, value: unknown) {
  this.case = name;
  this.value = value;
});

const NoMember = /* @__PURE__ */ making(function () {
  this.case = undefined;
});

/** Copies a blank message. The runtime's `create` would also visit the fields left unset. */
export function copier(blank: Target): () => Target {
  const keys = Object.keys(blank);
  const values = Object.values(blank);
  const kinds = values.map(kindOf);
  // biome-ignore lint/complexity/useArrowFunction: an arrow function cannot construct
  const Empty = making(function () {}, Object.getPrototypeOf(blank));
  function copy(): Target {
    const message = new Empty();
    for (let i = 0; i < keys.length; i++) {
      message[keys[i]] = kinds[i] === Blank.Shared ? values[i] : fresh(kinds[i]);
    }
    return message;
  }
  // V8 makes a hash table, at three times the cost, of an object that gets more than about 16 keys
  // in a loop, unless one of the same shape is alive.
  const shape = keys.length <= MOST_KEYS_OF_SHAPE ? Object.getOwnPropertyDescriptors(blank) : {};
  const model = Object.defineProperties(new Empty(), shape);
  return Object.assign(copy, { model });
}

function kindOf(value: unknown): Blank {
  if (typeof value !== "object" || value instanceof Uint8Array) return Blank.Shared;
  return Array.isArray(value) ? Blank.List : "case" in (value as object) ? Blank.Oneof : Blank.Map;
}

function fresh(kind: Blank): unknown {
  return kind === Blank.List ? listOf() : kind === Blank.Oneof ? new NoMember() : {};
}
