import { Char } from "../../dialects/chars.js";
import { contentOf, isCloser, isOpener, type JsonToken, json } from "../../dialects/json.js";
import type { ErrorDetails, ParseError } from "../../errors/parse-error.js";
import type { Input } from "../../source/source.js";
import type { ReadOptions } from "../../textproto/options.js";
import type { Scanner } from "../../tokenizer/scanner.js";
import { Tokenizer } from "../../tokenizer/tokenizer.js";
import { jsonHint, wrongFileHint } from "./hints.js";
import { skipComment, skipJunk, takeForeign } from "./skipping.js";

/** An object or an array that is open. */
export interface Bracket {
  readonly closer: Char.CloseBrace | Char.CloseBracket;
  /** The offset of its opener. */
  readonly start: number;
  hasItems: boolean;
}

/**
 * The grammar of JSON, for a reader that keeps its own stack. Each mistake goes to `report`. If
 * that returns, the grammar makes the likeliest repair and goes on.
 *
 *     Value  = STRING | NUMBER | "true" | "false" | "null" | Object | Array
 *     Object = "{", [ STRING, ":", Value, { ",", STRING, ":", Value } ], "}"
 *     Array  = "[", [ Value, { ",", Value } ], "]"
 */
export class JsonGrammar {
  readonly tokenizer: Tokenizer<JsonToken>;
  readonly token: Scanner;
  readonly #report: (error: ParseError) => void;
  /** The end of the last repair. An error that comes right after it only follows from it. */
  #repairedTo = -1;
  #bracketsInDoubt = false;

  constructor(input: Input, options: ReadOptions, report: (error: ParseError) => void) {
    const { fileName, encoding, maxTokenLength, maxIntegerDigits } = options;
    const limits = { maxTokenLength, maxIntegerDigits };
    this.tokenizer = new Tokenizer(input, { dialect: json, fileName, encoding, ...limits });
    this.token = this.tokenizer.scanner;
    this.#report = report;
  }

  /** Throws if the input is some other kind of file, for which one error is enough. */
  start(): void {
    const hint = this.token.current().kind === "INVALID" && wrongFileHint(this.tokenizer);
    if (hint) throw this.tokenizer.unexpected("JSON", { hint });
  }

  /** Whether the current token is a symbol. */
  at(code: Char): boolean {
    const token = this.token.current();
    return token.detail === code && token.kind === "SYMBOL";
  }

  /** Moves to the next item of a bracket. If there is none, it moves past the closer. */
  nextItem(bracket: Bracket, outer: Bracket | undefined): boolean {
    const { token } = this;
    for (let needsComma = bracket.hasItems; ; ) {
      if (needsComma && this.at(Char.Comma)) {
        token.advance();
        needsComma = false;
      }
      if (this.at(bracket.closer)) {
        if (bracket.hasItems && !needsComma) this.#trailingComma();
        token.advance();
        return false;
      }
      if (this.#skipComment()) continue;
      if (this.#atAnyEnd()) {
        if (this.#wrongCloser(bracket, outer)) return false;
      } else if (!needsComma || this.#missingComma(bracket)) {
        bracket.hasItems = true;
        return true;
      }
    }
  }

  /** Consumes a key. If there is none, it skips the member. */
  key(): string | undefined {
    const { token } = this;
    if (token.kind === "STRING") {
      const key = contentOf(token);
      token.advance();
      return key;
    }
    this.#mistake("a key in double quotes");
    const key = takeForeign(this.tokenizer);
    if (key === undefined || !this.at(Char.Colon)) return void this.#skipJunk();
    return key;
  }

  /** Moves past the colon after a key, and says whether a value is to be expected. */
  colon(): boolean {
    while (!this.at(Char.Colon) && this.#skipComment());
    if (this.at(Char.Colon)) {
      this.token.advance();
      return true;
    }
    this.#mistake('":"');
    if (this.tokenizer.text === "=") this.token.advance();
    this.#repairedTo = this.tokenizer.previousEnd;
    return !this.at(Char.Comma) && !this.#atAnyEnd();
  }

  /** Whether the current token starts a value. If not, what stands for one is skipped. */
  atValue(): boolean {
    while (this.#skipComment());
    if (this.#startsValue()) return true;
    this.#mistake("a value");
    if (this.token.kind === "INVALID") takeForeign(this.tokenizer);
    this.#skipJunk();
    return false;
  }

  /** Sees that nothing follows the top-level value. */
  end(): void {
    while (this.#skipComment());
    if (!this.tokenizer.atEnd() && !this.#bracketsInDoubt) this.#mistake("the end of the input");
  }

  #startsValue(): boolean {
    const { kind, detail } = this.token;
    if (kind === "SYMBOL") return isOpener(detail);
    return kind !== "INVALID" && kind !== "END";
  }

  #atAnyEnd(): boolean {
    const { kind, detail } = this.token;
    return kind === "SYMBOL" ? isCloser(detail) : kind === "END";
  }

  #skipComment(): boolean {
    const { kind, text, start } = this.token.current();
    if (kind !== "INVALID" || !"/#".includes(text[start])) return false;
    const error = this.tokenizer.unexpected("JSON", { hint: "JSON has no comments" });
    if (!skipComment(this.tokenizer)) return false;
    this.#report(error);
    return true;
  }

  #trailingComma(): void {
    const reason = `expected another item after this ",", found "${this.tokenizer.text}"`;
    const details = { code: "UNEXPECTED_TOKEN", hint: "remove the trailing comma" };
    this.#report(this.tokenizer.parseErrorPreviousToken(reason, details));
  }

  /** Says whether the next item starts here, all the same. */
  #missingComma({ closer }: Bracket): boolean {
    this.#mistake(`"," or "${String.fromCharCode(closer)}"`);
    const t = this.tokenizer;
    const atKey = t.kind === "STRING" && t.peek().text === ":";
    if (closer === Char.CloseBrace ? atKey : this.#startsValue() && !atKey) return true;
    // A key in an array is of the object around it.
    this.#bracketsInDoubt ||= atKey;
    if (t.kind !== "SYMBOL" || !this.#startsValue()) t.nextToken();
    this.#skipJunk();
    return false;
  }

  /** Says whether to take the bracket as closed. */
  #wrongCloser({ closer, start }: Bracket, outer: Bracket | undefined): boolean {
    const { line, column } = this.tokenizer.positionAt(start);
    const [open, close] = closer === Char.CloseBrace ? "{}" : "[]";
    const wanted = `"${close}" to close the "${open}" at line ${line}, column ${column}`;
    const related = [{ start, end: start + 1, label: "opened here" }];
    if (!this.#bracketsInDoubt) this.#mistake(wanted, { code: "UNCLOSED_BRACKET", related });
    this.#bracketsInDoubt = true;
    if (!outer || !this.at(outer.closer)) this.tokenizer.nextToken();
    return true;
  }

  #mistake(wanted: string, details?: ErrorDetails): void {
    const t = this.tokenizer;
    if (t.previousEnd === this.#repairedTo && t.kind !== "INVALID") return;
    const error = t.unexpected(wanted, details);
    error.hint = jsonHint(error, wanted, t);
    this.#report(error);
  }

  #skipJunk(): void {
    skipJunk(this.tokenizer);
    this.#repairedTo = this.tokenizer.previousEnd;
  }
}
