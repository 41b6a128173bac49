import type { Range } from "../../source/page.js";
import { type ParseOptions, parse, type Value } from "../parse.js";
import { leadOf } from "./gaps.js";
import type { SourceMap } from "./source-map.js";
import { type Block, type Entry, listIn, messageIn, print } from "./tree.js";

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

/** The value of an entry, as `parse` gives it. */
export function readValue(entry: Entry, lineEnd: string, options: ParseOptions): Value {
  // The line end tells the reader which kind this piece of the file has.
  return parse(`value:${lineEnd}${print(entry.value)}`, options).value;
}

/** The entries of a block, for users to walk. */
export function fieldsOf(block: Block, map: SourceMap, options: ParseOptions): DocumentField[] {
  return block.entries.map((entry) => new Field(entry, map, options));
}

class Field implements DocumentField {
  readonly name: string;
  readonly #entry: Entry;
  readonly #map: SourceMap;
  readonly #options: ParseOptions;

  constructor(entry: Entry, map: SourceMap, options: ParseOptions) {
    this.name = entry.name;
    this.#entry = entry;
    this.#map = map;
    this.#options = options;
  }

  get kind(): DocumentField["kind"] {
    const { value } = this.#entry;
    if (typeof value !== "string") return value.isList ? "list" : "message";
    if (/^["']/.test(value)) return "string";
    return /^(?:number|bigint)$/.test(typeof this.value) ? "number" : "identifier";
  }

  get value(): Value {
    return readValue(this.#entry, this.#map.lineEnd, this.#options);
  }

  get fields(): DocumentField[] {
    const block = messageIn(this.#entry) ?? listIn(this.#entry);
    return block ? fieldsOf(block, this.#map, this.#options) : [];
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
