// Finds the message types that a text's names fit, among thousands of files and without compiling any.
import { setImmediate } from "node:timers/promises";
import { proto } from "../../../core/dialects/proto.js";
import { closest } from "../../../core/errors/suggest.js";
import { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { memo, onceEach } from "../../../core/util/caches.js";
import { addTo } from "../../../core/util/objects.js";
import { unlessFailed } from "../failure.js";
import { readBytes } from "../files.js";
import { countOf, type Names } from "./names.js";

/** One definition of a message type. */
export interface Definition {
  readonly name: string;
  readonly file: string;
  /** The type of each field, as it is written. That of a map is its entry. */
  readonly fields: Map<string, string | Definition>;
}

/** A definition that a text may be of. */
export interface Fit {
  readonly definition: Definition;
  /** One for each name that it knows, less the cost of the others. It is never negative. */
  readonly evidence: number;
}

/**
 * What a mistake takes from the evidence. A stranger may well share a name or two, so a name that is
 * like no field takes three known ones to outweigh it.
 */
export const COST = { nearMiss: 1, other: 3 };

/** An editor's requests are answered between slices of this length. */
const SLICE_MS = 20;

/** The message types of some files, by their names and by the names of their fields. */
export class TypeIndex {
  readonly #byName = new Map<string, Definition[]>();
  readonly #byField = new Map<string, Definition[]>();

  /** The field that a name is or is nearly, and its message. The texts of a repository ask alike. */
  readonly #fieldsOf = onceEach((definition: Definition) =>
    memo((name) => {
      const field = definition.fields.has(name) ? name : closest(name, definition.fields.keys());
      return { field, type: field ? this.#typeOf(definition, field) : undefined };
    }),
  );

  static async of(files: readonly string[]): Promise<TypeIndex> {
    const index = new TypeIndex();
    let pause = Date.now() + SLICE_MS;
    for (const file of files) {
      for (const definition of unlessFailed(() => definitionsIn(file)) ?? []) {
        addTo(index.#byName, definition.name, definition);
        for (const field of definition.fields.keys()) addTo(index.#byField, field, definition);
      }
      if (Date.now() > pause) pause = (await setImmediate(SLICE_MS)) + Date.now();
    }
    return index;
  }

  /**
   * The definitions with enough evidence, among those that have half of a text's top-level names, and
   * at most one fewer than any other.
   */
  fits(names: Names): Fit[] {
    const shared = new Map<Definition, number>();
    for (const name of names.keys()) {
      // If a text's only field is misspelt, the names inside it can still tell.
      const isAlone = names.size === 1 && !this.#byField.has(name);
      const field = (isAlone && closest(name, this.#byField.keys())) || name;
      for (const definition of this.#byField.get(field) ?? []) {
        shared.set(definition, (shared.get(definition) ?? 0) + 1);
      }
    }
    const least = [...shared.values()].reduce((a, b) => Math.max(a, b - 1), names.size / 2);
    return [...shared]
      .filter(([, count]) => count >= least)
      .map(([definition]) => ({ definition, evidence: this.#evidence(definition, names) }))
      .filter(({ evidence }) => evidence >= 0);
  }

  #evidence(definition: Definition, names: Names): number {
    const fieldOf = this.#fieldsOf(definition);
    let evidence = 0;
    for (const [name, inner] of names) {
      const { field, type } = fieldOf(name);
      if (field === name) evidence++;
      // A name that holds fields is no near miss of a field that holds none.
      else if (field && (type || inner.size === 0)) evidence -= COST.nearMiss;
      else evidence -= COST.other + countOf(inner);
      if (type && inner.size > 0) evidence += this.#evidence(type, inner);
    }
    return evidence;
  }

  /** The message that a field holds, if that is in the index. Imports are not heeded. */
  #typeOf({ name, file, fields }: Definition, field: string): Definition | undefined {
    const type = fields.get(field);
    if (typeof type !== "string") return type;
    const scopes = type.startsWith(".") ? [] : name.split(".");
    for (let count = scopes.length; count >= 0; count--) {
      const found = this.#byName.get(fullName(scopes.slice(0, count).join("."), type));
      if (found) return found.find((other) => other.file === file) ?? found[0];
    }
    return undefined;
  }
}

/**
 * Skims a file for its messages and their fields. It checks nothing and builds no descriptors, since
 * there may be thousands of files.
 */
function definitionsIn(file: string): Definition[] {
  const t = new Tokenizer(readBytes(file), { dialect: proto });
  const definitions: Definition[] = [];
  /** For each open block, the message that its fields belong to. */
  const open: (Definition | undefined)[] = [];
  let packageName = "";
  /** The statement so far, with each dotted name as one word. */
  let words: string[] = [];
  for (; !t.atEnd(); t.nextToken()) {
    const { text } = t;
    if (text !== ";" && text !== "{" && text !== "}") {
      const last = words.at(-1);
      const goesOn =
        text === "." ? last !== undefined && !BEFORE_TYPE.test(last) : last?.endsWith(".");
      if (goesOn) words[words.length - 1] += text;
      else words.push(text);
      continue;
    }
    const owner = open.at(-1);
    if (owner) addField(owner, words);
    if (text === "}") open.pop();
    else if (text === "{") {
      const name = messageNameIn(words);
      const message = name && {
        name: fullName(owner?.name ?? packageName, name),
        file,
        fields: new Map(),
      };
      if (message) definitions.push(message);
      open.push(message || (words[0] === "oneof" ? owner : undefined));
    } else if (words[0] === "package" && open.length === 0) packageName = words[1] ?? "";
    words = [];
  }
  return definitions;
}

const BEFORE_TYPE = /^(?:optional|repeated|required|,)$/;

/** The name of the message or group whose block follows some words, if one does. */
function messageNameIn(words: readonly string[]): string | undefined {
  const nameAt = words.includes("=") ? words.indexOf("=") - 1 : words.length - 1;
  return /^(?:message|group)$/.test(words[nameAt - 1]) ? words[nameAt] : undefined;
}

/** Field = [ Label ], ( Type | "group" | "map", "<", Type, ",", Type, ">" ), Name, "=", ... */
function addField(owner: Definition, words: readonly string[]): void {
  const equals = words.indexOf("=");
  if (equals < 2 || words[0] === "option") return;
  const [type, name] = words.slice(equals - 2);
  if (type === "group") owner.fields.set(name, name).set(name.toLowerCase(), name);
  else if (type !== ">") owner.fields.set(name, type);
  else {
    const fields = new Map(Object.entries({ key: words[2], value: words[4] }));
    owner.fields.set(name, { ...owner, fields });
  }
}

function fullName(scope: string, name: string): string {
  return `${scope}.${name}`.replace(/^\.+/, "");
}
