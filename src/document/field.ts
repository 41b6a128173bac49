import type { Range } from "../source/page.js";
import type { Value } from "../textproto/parse.js";
import { leadOf } from "./gaps.js";
import { readValue } from "./keys.js";
import type { SourceMap } from "./source-map.js";
import { kindOf } from "./spelling.js";
import { type Block, type Entry, listIn, messageIn } from "./tree.js";

/** A field of a document, or an item of a list. It follows later edits, until it is removed. */
export interface DocumentField {
  /** With the brackets of an extension or an Any. An item has the name of its list. */
  readonly name: string;
  /** How the value is written. Enum values and booleans are identifiers. */
  readonly kind: "string" | "number" | "identifier" | "message" | "list";
  /** A copy of the value, as `parse` gives it. */
  readonly value: Value;
  /** The fields of a message, or the items of a list. */
  readonly fields: DocumentField[];
  /** The comments directly above it, each with its `#`. */
  readonly leadingComments: string[];
  /** The comment after it on the same line. */
  readonly trailingComment: string | undefined;
  /** From the name to the end of the value. */
  readonly range: Range;
  readonly valueRange: Range;
}

/** The entries of a block, for users to walk. */
export function fieldsOf(block: Block, map: SourceMap): DocumentField[] {
  return block.entries.map((entry) => new Field(entry, map));
}

class Field implements DocumentField {
  declare readonly name: string;
  readonly #entry: Entry;
  readonly #map: SourceMap;

  constructor(entry: Entry, map: SourceMap) {
    Object.defineProperty(this, "name", { enumerable: true, get: () => entry.name });
    this.#entry = entry;
    this.#map = map;
  }

  get kind(): DocumentField["kind"] {
    const { value } = this.#entry;
    if (typeof value !== "string") return value.isList ? "list" : "message";
    return kindOf(value);
  }

  get value(): Value {
    return readValue(this.#entry, this.#map.lineEnd);
  }

  get fields(): DocumentField[] {
    const block = messageIn(this.#entry) ?? listIn(this.#entry);
    return block ? fieldsOf(block, this.#map) : [];
  }

  get leadingComments(): string[] {
    return leadOf(this.#entry, this.#map.lineEnd).comments;
  }

  get trailingComment(): string | undefined {
    return this.#entry.after.trimStart() || undefined;
  }

  get range(): Range {
    return this.#map.rangeOf(this.#entry, true);
  }

  get valueRange(): Range {
    return this.#map.rangeOf(this.#entry);
  }
}
