// The output of a conversion, gathered as UTF-8 in byte buffers. Unlike a string, those lie outside
// V8's heap, and their total size has no limit.

import { encodeUtf8, sequenceLength } from "../../core/source/utf8.js";
import { Char } from "../../core/tokenizer/chars.js";
import { int32At } from "./wire.js";

/**
 * The first buffer has the smallest size, and each next one is twice as large, up to the largest.
 */
const SMALLEST_BUFFER = 1 << 8;
const LARGEST_BUFFER = 1 << 18;

/**
 * For a string of up to this many characters, copying them in a loop is faster than calling
 * TextEncoder.
 */
const SHORT = 64;

/**
 * A long string is copied in parts of this many bytes, and room is reserved for one part at a time.
 */
const LONGEST_COPY = 1 << 10;

const FOUR_SPACES = 0x20202020;

/** A text that is written often, held so that it can be copied four bytes at a time. */
export class Label {
  readonly text: string;
  readonly words: number[] = [];
  readonly length: number;

  constructor(text: string) {
    const bytes = encodeUtf8(text);
    for (let i = 0; i < bytes.length; i += 4) this.words.push(int32At(bytes, i));
    this.text = text;
    this.length = bytes.length;
  }

  /**
   * Copies the text to an offset, and returns the offset after it. Up to three bytes past that are
   * overwritten.
   */
  put(view: DataView, at: number): number {
    const { words } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i], true);
    return at + this.length;
  }
}

/**
 * How one format, text or JSON, writes each character in a string. Each is worked out when it first
 * occurs.
 */
export class Escapes {
  /** By code point: 1 if the character has occurred and needs no escape, otherwise 0. */
  readonly isPlain = new Uint8Array(0x110000);
  readonly #labels = new Map<number, Label>();
  readonly #escape: (char: string) => string;

  constructor(escapeChar: (char: string) => string) {
    this.#escape = escapeChar;
  }

  of(codePoint: number): Label {
    let label = this.#labels.get(codePoint);
    if (label) return label;
    const char = String.fromCodePoint(codePoint);
    const text = this.#escape(char);
    label = new Label(text);
    if (text === char) this.isPlain[codePoint] = 1;
    else this.#labels.set(codePoint, label);
    return label;
  }
}

/** Gathers text, from bytes and numbers as well as from strings. */
export class Output {
  /** Where the next byte goes, in the view that `reserve` gives. */
  at = 0;
  #pieces: Uint8Array[] = [];
  #sizeOfPieces = 0;
  #buffer = new Uint8Array(SMALLEST_BUFFER);
  #view = new DataView(this.#buffer.buffer);

  /** How many bytes it holds. */
  get size(): number {
    return this.#sizeOfPieces + this.at;
  }

  /**
   * Returns the first `size` bytes of the output, in pieces, and drops the rest. It is then empty.
   */
  take(size = this.size): Uint8Array[] {
    this.#endPiece(this.#buffer.subarray(this.at));
    this.#sizeOfPieces = 0;
    return this.#pieces.splice(0).map((whole) => {
      const piece = whole.subarray(0, size);
      size -= piece.length;
      return piece;
    });
  }

  write(text: string): void {
    const { length } = text;
    if (length > SHORT) return void this.bytes(encodeUtf8(text));
    const buffer = this.#room(length);
    const at = this.at;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return void this.bytes(encodeUtf8(text));
      buffer[at + i] = code;
    }
    this.at += length;
  }

  char(code: Char): void {
    this.#room(1)[this.at++] = code;
  }

  bytes(bytes: Uint8Array): void {
    this.#room(bytes.length).set(bytes, this.at);
    this.at += bytes.length;
  }

  /** Writes a label, after some spaces. */
  label(label: Label, spaces = 0): void {
    const view = this.reserve(spaces + label.length + 4);
    const start = this.at + spaces;
    for (let at = this.at; at < start; at += 4) view.setInt32(at, FOUR_SPACES);
    this.at = label.put(view, start);
  }

  /** Writes valid UTF-8 as a string in quotes. */
  string(bytes: Uint8Array, start: number, end: number, escapes: Escapes): void {
    this.char(Char.Quote);
    for (let at = start; at < end; ) {
      const stop = Math.min(end, at + LONGEST_COPY);
      at = this.#copyPlain(bytes, at, stop, escapes.isPlain);
      if (at >= stop) continue;
      this.label(escapes.of(codePointAt(bytes, at)));
      at += sequenceLength(bytes[at]);
    }
    this.char(Char.Quote);
  }

  /**
   * Writes any bytes as a string in quotes. `spellings` has the text for each byte, such as `a` or
   * `\377`, and none may be longer than four characters.
   */
  byteString(bytes: Uint8Array, start: number, end: number, spellings: readonly Label[]): void {
    this.char(Char.Quote);
    for (let at = start; at < end; ) {
      const stop = Math.min(end, at + LONGEST_COPY);
      const view = this.reserve(4 * (stop - at));
      let to = this.at;
      for (; at < stop; at++) {
        const { words, length } = spellings[bytes[at]];
        view.setInt32(to, words[0], true);
        to += length;
      }
      this.at = to;
    }
    this.char(Char.Quote);
  }

  /**
   * Makes room for `more` bytes, and returns the view to write them to. The caller writes at `at`,
   * and then advances it.
   */
  reserve(more: number): DataView {
    this.#room(more);
    return this.#view;
  }

  /**
   * Copies characters that need no escape, until it meets another or reaches `stop`. Returns the
   * offset in `bytes` of the first that it has not copied.
   */
  #copyPlain(bytes: Uint8Array, at: number, stop: number, isPlain: Uint8Array): number {
    const buffer = this.#room(stop - at + 3);
    let to = this.at;
    while (at < stop && isPlain[codePointAt(bytes, at)] === 1) {
      const lead = bytes[at++];
      buffer[to++] = lead;
      if (lead >= 0xc0) buffer[to++] = bytes[at++];
      if (lead >= 0xe0) buffer[to++] = bytes[at++];
      if (lead >= 0xf0) buffer[to++] = bytes[at++];
    }
    this.at = to;
    return at;
  }

  #room(more: number): Uint8Array {
    if (this.at + more > this.#buffer.length) {
      const size = Math.min(2 * this.#buffer.buffer.byteLength, LARGEST_BUFFER);
      this.#endPiece(new Uint8Array(Math.max(size, more)));
    }
    return this.#buffer;
  }

  #endPiece(nextBuffer: Uint8Array<ArrayBuffer>): void {
    this.#pieces.push(this.#buffer.subarray(0, this.at));
    this.#sizeOfPieces += this.at;
    this.#buffer = nextBuffer;
    this.#view = new DataView(nextBuffer.buffer, nextBuffer.byteOffset);
    this.at = 0;
  }
}

function codePointAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const length = sequenceLength(lead);
  let codePoint = lead & (0x7f >> length);
  for (let i = 1; i < length; i++) codePoint = (codePoint << 6) | (bytes[at + i] & 0x3f);
  return codePoint;
}
