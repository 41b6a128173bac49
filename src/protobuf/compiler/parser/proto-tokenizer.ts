// The tokenizer of the .proto parser, and the rules that all kinds of statement share.
import type { Message } from "@bufbuild/protobuf";
import { Edition } from "@bufbuild/protobuf/wkt";
import { proto } from "../../../core/dialects/proto.js";
import type { ParseError } from "../../../core/errors/parse-error.js";
import { missingCloser } from "../../../core/errors/problem.js";
import { consumeList } from "../../../core/parsing/list.js";
import { decodeUtf8 } from "../../../core/source/utf8.js";
import { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { AggregateReader } from "../options/aggregates.js";
import type { CustomOptions, Part, Place } from "../schema-file.js";

/** A tokenizer for one .proto file, which also notes where each thing is written. */
export class ProtoTokenizer extends Tokenizer {
  edition: Edition = Edition.EDITION_PROTO2;
  /**
   * Where the current statement's leading comments are sought from: the end of the previous
   * statement, or of the block's "{" if there is none.
   */
  statementEnd: number;
  readonly places: Place[] = [];
  /**
   * The custom options so far, keyed by the message of options or features that will store them.
   */
  readonly customOptions = new Map<Message, CustomOptions>();
  readonly aggregates: AggregateReader;

  constructor(text: string, fileName: string) {
    super(text, { dialect: proto, fileName });
    this.statementEnd = text.startsWith("\ufeff") ? 1 : 0;
    this.aggregates = new AggregateReader(text, fileName);
  }

  /**
   * Notes that a descriptor, or a part of it, starts at the current token. The place covers only
   * that token, so the caller sets its `end` if there are more.
   */
  begin<Node extends Message>(node: Node, part?: Part<Node>, index?: number): Place {
    return this.note(node, part, this, index);
  }

  /** Notes that a descriptor, or a part of it, is written in a range. */
  note<Node extends Message>(
    node: Node,
    part: Part<Node> | undefined,
    { start, end }: { start: number; end: number },
    index?: number,
  ): Place {
    const place = { node, part, index, start, end, comments: undefined };
    this.places.push(place);
    return place;
  }

  /** Sets a part of a descriptor to what `parse` gives, and notes where that was. */
  read<Node extends Message, P extends Part<Node>>(
    node: Node,
    part: P,
    parse: (t: this) => Node[P],
  ): Place {
    const place = this.begin(node, part);
    node[part] = parse(this);
    place.end = this.previousEnd;
    return place;
  }

  /** Consumes a string that protoc does not require to be valid UTF-8. Bad bytes become U+FFFD. */
  consumeText(): string {
    return this.tryConsumeString() ?? decodeUtf8(this.consumeByteString());
  }

  /** The error for a token that is well formed, but may not stand here. */
  notAllowed(reason: string, hint?: string): ParseError {
    return this.parseError(reason, { code: "INVALID_SCHEMA", hint });
  }
}

/** Name = IDENT */
export function parseName(t: ProtoTokenizer): string {
  return t.consumeIdentifier();
}

/** FullName = IDENT, { ".", IDENT } */
export function parseFullName(t: ProtoTokenizer): string {
  return consumeList(t, () => t.consumeIdentifier(), { separator: "." }).join(".");
}

/** TypeName = [ "." ], FullName */
export function parseTypeName(t: ProtoTokenizer): string {
  if (t.text !== "." && t.kind !== "IDENTIFIER") throw t.unexpected("a type");
  return (t.tryConsume(".") ? "." : "") + parseFullName(t);
}

/** Consumes a statement's ";", and completes its `place` with its end and its comments' offsets. */
export function endStatement(t: ProtoTokenizer, place: Place): void {
  t.consume(";");
  place.end = t.previousEnd;
  place.comments = [t.statementEnd, t.previousEnd];
}

/**
 * Consumes a statement's block, and completes its `place` with its end and its comments' offsets.
 *
 *     Block = "{", { Item | ";" }, "}"
 */
export function parseBlock(t: ProtoTokenizer, place: Place, parseItem: () => void): void {
  parseBraces(t, place, () => {
    // A lone ";" is passed over here, and not read as a statement of its own. So in `// a⏎⏎; b = 1;`
    // the comment goes to the item `b`, as it does in protoc.
    while (t.text === ";") t.nextToken();
    if (t.text !== "}" && !t.atEnd()) parseItem();
  });
}

/** FieldBlock = "{", Item, { Item }, "}" */
export function parseFieldBlock(t: ProtoTokenizer, place: Place, parseItem: () => void): void {
  if (t.lookingAt("{") && t.peek().text === "}") {
    t.nextToken();
    throw t.unexpected("at least one field");
  }
  parseBraces(t, place, parseItem);
}

function parseBraces(t: ProtoTokenizer, place: Place, parseItem: () => void): void {
  const { start } = t;
  t.consume("{");
  place.comments = [t.statementEnd, t.previousEnd];
  while (!tryConsumeCloser(t, "}", start)) {
    t.statementEnd = t.previousEnd;
    parseItem();
  }
  place.end = t.previousEnd;
}

/** Consumes the closer of the bracket at `start`, if it is next. The input may not end before it. */
export function tryConsumeCloser(t: ProtoTokenizer, closer: string, start: number): boolean {
  if (!t.atEnd()) return t.tryConsume(closer);
  const [wanted, related] = missingCloser(t.slice(start, start + 1), start, t.positionAt(start));
  throw t.unexpected(wanted, { code: "UNCLOSED_BRACKET", related });
}
