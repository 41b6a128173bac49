// Text that is gathered as UTF-8, which lies outside the heap and has no limit on its size.
import { encodeUtf8 } from "../source/utf8.js";
import { toFloat32 } from "../tokenizer/float32.js";

const BUFFER_SIZE = 1 << 16;

/** Up to this many bytes, a loop is faster than a call into the engine. */
const SHORT = 64;

const POWERS_OF_TEN = Array.from({ length: 13 }, (_, power) => Number(`1e${power}`));
const SMALLEST_NORMAL_FLOAT = 2 ** -126;

/** The characters that the writers put out one at a time. */
export const enum Char {
  Newline = 0x0a,
  Space = 0x20,
  Quote = 0x22,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Colon = 0x3a,
  Backslash = 0x5c,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
  Delete = 0x7f,
}

/** Gathers text. It has quick ways to write the values that text format and JSON spell alike. */
export class Output {
  #pieces: Uint8Array[] = [];
  #sizeOfPieces = 0;
  #buffer = new Uint8Array(BUFFER_SIZE);
  #at = 0;

  /** How many bytes it holds. */
  get size(): number {
    return this.#sizeOfPieces + this.#at;
  }

  /** Gives its first `size` bytes, in pieces, and is then empty. */
  take(size = this.size): Uint8Array[] {
    this.#endPiece(this.#buffer.subarray(this.#at));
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
    const buffer = this.#reserve(length);
    const at = this.#at;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code > Char.Delete) return void this.bytes(encodeUtf8(text));
      buffer[at + i] = code;
    }
    this.#at += length;
  }

  char(code: Char): void {
    this.#reserve(1)[this.#at++] = code;
  }

  bytes(bytes: Uint8Array): void {
    const { length } = bytes;
    const buffer = this.#reserve(length);
    const at = this.#at;
    if (length > SHORT) buffer.set(bytes, at);
    else for (let i = 0; i < length; i++) buffer[at + i] = bytes[i];
    this.#at += length;
  }

  spaces(count: number): void {
    const buffer = this.#reserve(count);
    const at = this.#at;
    if (count > SHORT) buffer.fill(Char.Space, at, at + count);
    else for (let i = 0; i < count; i++) buffer[at + i] = Char.Space;
    this.#at += count;
  }

  /** Writes some bytes in quotes, if they are ASCII that needs no escapes. Says whether they are. */
  tryString(bytes: Uint8Array, start: number, end: number): boolean {
    if (end - start > BUFFER_SIZE) return false;
    const buffer = this.#reserve(end - start + 2);
    let at = this.#at;
    buffer[at++] = Char.Quote;
    for (let i = start; i < end; i++) {
      const byte = bytes[i];
      if (byte < Char.Space || byte >= Char.Delete) return false;
      if (byte === Char.Quote || byte === Char.Backslash) return false;
      buffer[at++] = byte;
    }
    buffer[at++] = Char.Quote;
    this.#at = at;
    return true;
  }

  /** Writes each byte as a table spells it. */
  spelt(bytes: Uint8Array, spellings: readonly Uint8Array[]): void {
    for (let i = 0; i < bytes.length; i++) this.bytes(spellings[bytes[i]]);
  }

  integer(value: number | bigint): void {
    if (typeof value === "bigint" || Math.abs(value) >= 2 ** 31) this.write(`${value}`);
    else {
      if (value < 0) this.char(Char.Minus);
      this.#decimal(Math.abs(value), 0);
    }
  }

  /**
   * Writes the digits of `shortestFloat`, ten times as fast, if the float is of a common size. Says
   * whether it is. A float times a power of ten up to 10^12 is exact, so nothing is rounded twice.
   */
  tryFloat(float: number): boolean {
    const size = Math.abs(float);
    if (!(size >= 1e-4 && size < 1e6)) return false;
    let places = 0;
    while (size * POWERS_OF_TEN[places] < 1e5) places++;
    let digits = Math.round(size * POWERS_OF_TEN[places]);
    while (Math.fround(digits / POWERS_OF_TEN[places]) !== size) {
      digits = Math.round(size * POWERS_OF_TEN[++places]);
    }
    for (digits |= 0; places > 0 && digits % 10 === 0; places--) digits = (digits / 10) | 0;
    if (float < 0) this.char(Char.Minus);
    this.#decimal(digits, places);
    return true;
  }

  /** Writes a whole number below 2^31, with a point before its last `places` digits. */
  #decimal(digits: number, places: number): void {
    let count = places + 1;
    while (count < 10 && digits >= POWERS_OF_TEN[count]) count++;
    const buffer = this.#reserve(count + 1);
    this.#at += places > 0 ? count + 1 : count;
    for (let i = 1, at = this.#at, rest = digits | 0; i <= count; i++, rest = (rest / 10) | 0) {
      buffer[--at] = Char.Zero + (rest % 10);
      if (i === places) buffer[--at] = Char.Dot;
    }
  }

  #reserve(more: number): Uint8Array {
    if (this.#at + more > this.#buffer.length) {
      this.#endPiece(new Uint8Array(Math.max(BUFFER_SIZE, more)));
    }
    return this.#buffer;
  }

  #endPiece(nextBuffer: Uint8Array<ArrayBuffer>): void {
    this.#pieces.push(this.#buffer.subarray(0, this.#at));
    this.#sizeOfPieces += this.#at;
    this.#buffer = nextBuffer;
    this.#at = 0;
  }
}

/** The double that has the fewest digits and rounds to a float, such as 0.1 for 0.10000000149. */
export function shortestFloat(float: number): number {
  // Any decimal of up to six digits comes back from a normal float, so six also finds a shorter one.
  const fewest = Math.abs(float) < SMALLEST_NORMAL_FLOAT ? 1 : 6;
  for (let digits = fewest; digits <= 9 && float !== 0 && Number.isFinite(float); digits++) {
    const text = float.toPrecision(digits);
    const double = Number(text);
    // Readers that round twice, and those that round once, must both get the float back.
    if (
      Math.fround(double) === float &&
      toFloat32(double, { text, start: 0, end: text.length }) === float
    ) {
      return double;
    }
  }
  return float;
}
