import type { DescMessage, Message } from "@bufbuild/protobuf";
import { Edition, type FileDescriptorProto } from "@bufbuild/protobuf/wkt";
import { proto } from "../../core/dialects/proto.js";
import type { ErrorCode, ErrorDetails, ParseError } from "../../core/errors/parse-error.js";
import type { Span } from "../../core/source/page.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Owner } from "./descriptors.js";

/** The name of a field of a descriptor. */
export type Part<Node> = keyof Node & string;

/**
 * Where something is written: a whole descriptor (`node`), one of its fields (`part`), or one item
 * (`index`) of a field that is a list.
 */
export interface Place {
  readonly node: Message;
  readonly part: string | undefined;
  readonly index: number | undefined;
  readonly start: number;
  end: number;
  /** The offsets from which a statement's leading and trailing comments are sought. */
  comments: [leading: number, trailing: number] | undefined;
}

/**
 * A place with its file. `place` is `undefined` for a descriptor that is not written anywhere, such
 * as a made-up oneof or a part of a built-in file.
 */
export interface Location {
  readonly file: SchemaFile;
  readonly place: Place | undefined;
}

/** A part of the name of an option. The span leaves out an extension's parentheses. */
export interface NamePart extends Span {
  readonly name: string;
  readonly isExtension: boolean;
}

/** A custom option, which cannot be read until the files are linked. */
export interface CustomOption {
  readonly name: Span;
  readonly parts: readonly NamePart[];
  readonly value: Span;
  /**
   * Set if this stands for the extensions inside the value of a standard option, as in
   * `features = { [pb.cpp] { ... } }`. It is the type of that value, and `parts` is then empty.
   */
  readonly standard?: DescMessage;
}

/**
 * The custom options that go into one message of a descriptor: its `options`, or their `features`.
 */
export interface CustomOptions {
  readonly owner: Owner;
  readonly written: CustomOption[];
}

/**
 * An import that was not found, and that the schema is compiled without. The compiler records here
 * which fields were dropped for lack of it.
 */
export interface AbsentImport {
  /** The error at the import statement, which is kept here and not thrown. */
  error?: ParseError;
  /** The unknown types of the dropped fields, as written, that this file is guessed to declare. */
  readonly types: Set<string>;
  /** The full names of the dropped fields that are extensions. */
  readonly extensions: Set<string>;
}

/** A .proto file: its descriptor, and the text and the places that errors need. */
export class SchemaFile {
  /** The files that it imports, as far as they have been opened. The option imports come last. */
  readonly imports: SchemaFile[] = [];
  /** Set if this file is an empty stand-in for an import that was not found. */
  absent: AbsentImport | undefined = undefined;
  /** Whether its names have been resolved and checked. It can then be part of any number of schemas. */
  isLinked = false;
  #places: readonly Place[] | (() => Place[]);

  constructor(
    readonly descriptor: FileDescriptorProto,
    readonly fileName: string,
    readonly text = "",
    places: readonly Place[] = [],
    readonly customOptions: ReadonlyMap<Message, CustomOptions> = new Map(),
  ) {
    this.#places = places;
  }

  /** Where each thing is written. */
  get places(): readonly Place[] {
    if (typeof this.#places === "function") this.#places = this.#places();
    return this.#places;
  }

  /**
   * Frees the places, which saves a twentieth of the time of compiling. If an error needs them
   * later, they are found again with `parseAgain`.
   */
  forgetPlaces(parseAgain: () => SchemaFile): void {
    const nodes = this.places.map(({ node }) => node);
    this.#places = () => parseAgain().places.map((place, i) => ({ ...place, node: nodes[i] }));
  }

  /** Where a descriptor or a part of it is written. This is slow, and meant for errors. */
  at<Node extends Message>(node: Node, part?: Part<Node>, index?: number): Location {
    const own = this.places.filter((place) => place.node === node);
    const exact = own.find((place) => place.part === part && place.index === index);
    return { file: this, place: exact ?? own[0] };
  }
}

/**
 * A file's edition. proto2 and proto3 have values of their own, below those of all real editions.
 */
export function editionOf({ syntax, edition }: FileDescriptorProto): Edition {
  if (syntax === "editions") return edition;
  return syntax === "proto3" ? Edition.EDITION_PROTO3 : Edition.EDITION_PROTO2;
}

/** The error for a location. By default its code is `INVALID_SCHEMA`. */
export function errorAt(location: Location, reason: string, details?: ErrorDetails): ParseError {
  const { start = 0, end = 0 } = location.place ?? {};
  return tokenizerOf(location).parseError(reason, {
    code: "INVALID_SCHEMA",
    start,
    end,
    ...details,
  });
}

/** The span of the last occurrence of `written` inside a location, for a fix to replace. */
export function partOf({ file, place }: Location, written: string): Span | undefined {
  const start = place ? file.text.lastIndexOf(written, place.end - written.length) : -1;
  return place && start >= place.start ? { start, end: start + written.length } : undefined;
}

/** A location as the `related` list of an error. The list is empty if the location has no place. */
export function relatedTo(location: Location, label: string): ErrorDetails["related"] {
  if (!location.place) return [];
  const { start, end } = location.place;
  const { fileName } = location.file;
  return [{ start, end, label, fileName, ...tokenizerOf(location).positionAt(start) }];
}

/**
 * The error for two things that conflict, such as two fields with one number. It points at the one
 * that is written later, and shows the other as related.
 */
export function clash(
  code: ErrorCode,
  reason: string,
  [a, b]: [Location, Location],
  hint?: string,
): ParseError {
  const isInOrder = b.place && (a.file !== b.file || !a.place || a.place.start <= b.place.start);
  const [first, second] = isInOrder ? [a, b] : [b, a];
  return errorAt(second, reason, { code, hint, related: relatedTo(first, "first used here") });
}

// Each error makes a new tokenizer. To keep the parser's would keep a second copy of the text.
function tokenizerOf({ file: { text, fileName } }: Location): Tokenizer {
  return new Tokenizer(text, { dialect: proto, fileName });
}
