import { feed, type StreamInput } from "../source/feed.js";
import type { Input } from "../source/source.js";
import type { ProtobufToken } from "./default-dialect/protobuf.js";
import type { TokenType } from "./dialect.js";
import { Tokenizer } from "./tokenizer.js";
import type { Token, TokenizerOptions } from "./types.js";

/** Lazily yields every token but the final `END`. Malformed text gives `INVALID` tokens. */
export function tokenize<T extends TokenType = ProtobufToken>(
  input: Input,
  options?: TokenizerOptions<T>,
): IterableIterator<Token<T>> {
  return new Tokens(new Tokenizer(input, options));
}

/** `tokenize` for a Node stream, a web stream or an async iterable. Leaving early closes it. */
export function tokenizeStream<T extends TokenType = ProtobufToken>(
  input: StreamInput,
  options?: TokenizerOptions<T>,
): AsyncGenerator<Token<T>, void, undefined> {
  return feed(input, (chunks) => {
    const tokenizer = new Tokenizer(chunks, options);
    return () => (tokenizer.atEnd() ? undefined : takeToken(tokenizer));
  });
}

/** Where the engine has `Iterator`, extending it brings `map`, `toArray` and the rest. */
const Base: new () => object = /* @__PURE__ */ Reflect.get(globalThis, "Iterator") ?? Object;

/** The iterator of `tokenize`. It is a class because a generator would be a quarter slower. */
class Tokens<T extends TokenType> extends Base implements IterableIterator<Token<T>> {
  #tokenizer: Tokenizer<T> | undefined;

  constructor(tokenizer: Tokenizer<T>) {
    super();
    this.#tokenizer = tokenizer;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Token<T>> {
    const tokenizer = this.#tokenizer;
    try {
      return tokenizer?.atEnd() === false
        ? { done: false, value: takeToken(tokenizer) }
        : this.return();
    } catch (error) {
      this.return();
      throw error;
    }
  }

  return(): IteratorResult<Token<T>> {
    this.#tokenizer?.close();
    this.#tokenizer = undefined;
    return { done: true, value: undefined };
  }
}

/** Consumes the current token, whatever it is, and gives it. */
export function takeToken<T extends TokenType>(tokenizer: Tokenizer<T>): Token<T> {
  const token = tokenizer.peek(0);
  tokenizer.nextToken();
  return token;
}
