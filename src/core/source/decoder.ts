import { concatBytes, decodeUtf8, findInvalidUtf8, sequenceLength } from "./utf8.js";

/** A byte that cannot be decoded is kept as the lone surrogate `BAD_BYTE + byte`. */
export const BAD_BYTE = 0xdc00;

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/**
 * For each encoding, the characters that show that Node's decoder has misread the bytes. Besides
 * U+FFFD, they are what it gives in place of an error for the Hangul that windows-949 adds to
 * EUC-KR, for the Hong Kong characters of Big5, and for three control codes that it mixes up.
 */
const MISREAD: Record<string, RegExp> = {
  "euc-kr": /[\x80-\x9f\ufffd]/g,
  "euc-jp": /[\x80-\x9f\ufffd]/g,
  big5: /[\x80\p{Co}\ufffd]/gu,
  shift_jis: /[\x1a\x1c\x7f\ufffd]/g,
  ibm866: /[\x1a\x1c\x7f\ufffd]/g,
};

/** The encoding of a file, from its first four bytes. A byte order mark overrules `label`. */
export function detectEncoding(head: Uint8Array, label: string | undefined): string {
  const [a, b, c, d] = head;
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  // The Encoding Standard decodes GBK as GB18030. Node's own GBK decoder lacks some characters.
  if (label !== undefined) return new TextDecoder(label).encoding.replace("gbk", "gb18030");
  // Text has no NULs, so bytes such as `61 00 62 00` are UTF-16 with no byte order mark.
  if (a > 8 && c > 8 && b === 0 && d === 0) return "utf-16le";
  if (b > 8 && d > 8 && a === 0 && c === 0) return "utf-16be";
  return "utf-8";
}

/** Turns chunks of bytes into text, wherever they are cut. */
export class Decoder {
  /** Whether the text so far may hold a lone surrogate that stands for bad bytes. */
  damaged = false;
  readonly #label: string | undefined;
  #encoding: string | undefined;
  #legacy: InstanceType<typeof TextDecoder> | undefined;
  #held: Uint8Array = NO_BYTES;

  /** With `utf8Only`, nothing in the bytes can choose another encoding. */
  constructor(label: string | undefined, utf8Only: boolean | undefined) {
    this.#label = label;
    if (utf8Only) this.#encoding = "utf-8";
  }

  /**
   * Decodes a chunk. An unfinished character at its end waits for the next chunk, unless `last`.
   */
  decode(chunk: Uint8Array, last: boolean): string {
    const bytes = this.#held.length > 0 ? concatBytes([this.#held, chunk]) : chunk;
    // Detecting the encoding usually takes four bytes, but three ASCII bytes are enough. They are
    // not held back, since an input such as a terminal may send no more for a while.
    const isAscii = bytes.length === 3 && bytes.every((byte) => byte > 0 && byte < 0x80);
    if (bytes.length >= 4 || isAscii || last) this.#encoding ??= detectEncoding(bytes, this.#label);
    const end = last ? bytes.length : this.#wholeLength(bytes);
    // The held bytes are copied, because the caller may fill the same buffer again.
    this.#held = end < bytes.length ? new Uint8Array(bytes.subarray(end)) : NO_BYTES;
    const whole = bytes.subarray(0, end);
    if (this.#encoding === undefined) return "";
    if (this.#encoding === "utf-8") return this.#decodeUtf8(whole);
    if (this.#encoding.startsWith("utf-16")) return this.#decodeUtf16(whole);
    // Without `stream: true`, some Node versions read windows-1252 as Latin-1.
    this.#legacy ??= new TextDecoder(this.#encoding);
    const text = this.#legacy.decode(whole, { stream: true }) + (last ? this.#legacy.decode() : "");
    return text.replaceAll(MISREAD[this.#encoding] ?? "\ufffd", () => this.#badByte(0));
  }

  /**
   * Decodes the bytes that are held back, as no more follow. An unfinished character is bad bytes.
   */
  flush(): string {
    return this.#held.length > 0 || this.#legacy ? this.decode(NO_BYTES, true) : "";
  }

  #wholeLength(bytes: Uint8Array): number {
    const { length } = bytes;
    if (this.#encoding === undefined) return 0;
    if (this.#encoding.startsWith("utf-16")) return length - (length % 2);
    for (let back = 1; back <= 3; back++) {
      if (back <= length && sequenceLength(bytes[length - back]) > back) return length - back;
    }
    return length;
  }

  #decodeUtf8(bytes: Uint8Array): string {
    const text = decodeUtf8(bytes);
    if (!text.includes("\ufffd")) return text;
    const parts: string[] = [];
    let from = 0;
    for (let bad = findInvalidUtf8(bytes); bad >= 0; bad = findInvalidUtf8(bytes, from)) {
      if (bad > from) parts.push(decodeUtf8(bytes.subarray(from, bad)));
      parts.push(this.#badByte(bytes[bad]));
      from = bad + 1;
    }
    return parts.join("") + decodeUtf8(bytes.subarray(from));
  }

  // TextDecoder is not used: it would turn a lone surrogate into U+FFFD, and so hide the damage.
  #decodeUtf16(bytes: Uint8Array): string {
    const high = this.#encoding === "utf-16le" ? 1 : 0;
    const parts: string[] = [];
    for (let i = 0; i + 1 < bytes.length; ) {
      const units: number[] = [];
      for (; i + 1 < bytes.length && units.length < 4096; i += 2) {
        units.push((bytes[i + high] << 8) | bytes[i + 1 - high]);
      }
      parts.push(String.fromCharCode(...units));
    }
    this.damaged = true;
    return parts.join("") + (bytes.length % 2 ? this.#badByte(0) : "");
  }

  #badByte(byte: number): string {
    this.damaged = true;
    return String.fromCharCode(BAD_BYTE + byte);
  }
}
