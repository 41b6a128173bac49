import type { Page } from "../source/page.js";
import type { ErrorCode } from "./codes.js";
import { drawFrame, excerpt, type FrameLine } from "./frame.js";
import { printable } from "./printable.js";

/** What an error can say beside its reason. */
export interface ErrorDetails {
  /** Default: `CUSTOM`. */
  code?: ErrorCode | undefined;
  /** The offset where the mistake starts. */
  start?: number | undefined;
  /** The offset where it ends. */
  end?: number | undefined;
  /** How to put it right. */
  hint?: string | undefined;
  /** The field that it lies in, such as `layer[3].name`. */
  path?: string | undefined;
}

/** Everything that a `ParseError` is made from. */
interface ErrorData extends ErrorDetails {
  start: number;
  end: number;
  line: number;
  column: number;
  fileName?: string | undefined;
  lines?: readonly FrameLine[] | undefined;
}

const BRAND = /* @__PURE__ */ Symbol.for("lookingat.ParseError");

/** A mistake in the input, with its place. `message` is `file:line:column: reason`. */
export class ParseError extends SyntaxError {
  override name = "ParseError";
  readonly code: ErrorCode;
  /** What was wanted and what was found. */
  readonly reason: string;
  readonly fileName: string | undefined;
  readonly line: number;
  readonly column: number;
  readonly start: number;
  readonly end: number;
  /** How to put it right, where that is known. */
  hint: string | undefined;
  /** The field that the mistake lies in, where that is known. */
  path: string | undefined;
  readonly #lines: readonly FrameLine[];

  /** Parsers get their errors from `Tokenizer.parseError`, which fills in the place. */
  constructor(reason: string, data: ErrorData) {
    const { fileName, line, column } = data;
    super(`${fileName ? `${printable(fileName)}:` : ""}${line}:${column}: ${reason}`);
    this.code = data.code ?? "CUSTOM";
    this.reason = reason;
    this.fileName = fileName;
    this.line = line;
    this.column = column;
    this.start = data.start;
    this.end = data.end;
    this.hint = data.hint;
    this.path = data.path;
    this.#lines = data.lines ?? [];
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Makes `instanceof` hold in a program that loads both the ESM and the CommonJS build. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary test
    return this === ParseError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }

  /** The source lines, numbered, with the range underlined. Long lines are clipped. */
  frame(): string {
    return drawFrame(this.#lines);
  }
}

/** Makes the error for a range that starts on a page. */
export function errorOnPage(
  page: Page,
  reason: string,
  data: Omit<ErrorData, "line" | "column">,
): ParseError {
  const { line, column } = page.positionAt(data.start);
  const lines = excerpt(page, page.indexOf(data.start), page.indexOf(data.end));
  return new ParseError(reason, { ...data, line, column, lines });
}
