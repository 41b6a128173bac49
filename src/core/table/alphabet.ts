// The sets of characters that a table's patterns name, and the classes into which they cut Unicode.
// A character is put in its class when it is first met, by asking the engine about each set.
import { codeAt } from "../tokenizer/chars.js";

/** Characters that no pattern tells apart. */
export interface CharClass {
  /** From 1. The end of the text has 0. */
  readonly id: number;
  /** For each set, how many UTF-16 units it takes here: none, one, or a surrogate pair. */
  readonly widths: readonly number[];
}

/** The class of the end of the text, which is in no set. */
export const END_OF_TEXT: CharClass = { id: 0, widths: [] };

const ASCII = 128;

/** The classes of this many characters are remembered. */
const MOST_CHARS = 1 << 15;

/** The characters of a table. */
export class Alphabet {
  /** Each is one character, or a sticky pattern for one. */
  readonly sets: (string | RegExp)[] = [];
  /** Whether any pattern reads a surrogate pair as one character. */
  isUnicode = false;
  readonly #byName = new Map<string, number>();
  readonly #ranks = new Map<CharClass, number>();
  readonly #byWidths = new Map<string, CharClass>();
  readonly #ascii: CharClass[] = new Array(ASCII);
  readonly #byCode = new Map<number, CharClass>();

  /** The index of the set that the source of one atom stands for. */
  setOf(source: string, flags: string): number {
    // Most sets are one plain character, and to compile a pattern for each would slow the start.
    const char = source.slice(-1);
    const isLiteral =
      source === char ? char !== "." : source === `\\${char}` && "\\^$.*+?()[]{}|/".includes(char);
    const isPlain =
      isLiteral &&
      char < "\x80" &&
      !(flags.includes("i") && char.toLowerCase() !== char.toUpperCase());
    const name = isPlain ? char : source + flags;
    const index =
      this.#byName.get(name) ?? this.sets.push(isPlain ? char : new RegExp(source, flags)) - 1;
    this.#byName.set(name, index);
    return index;
  }

  /** Whether what a unit means depends on its neighbours, as that of a surrogate may. */
  isHalf(unit: number): boolean {
    return this.isUnicode && (unit & 0xf800) === 0xd800;
  }

  /** The class of the character at an index. A pattern without `u` sees only its first unit. */
  classAt(text: string, at: number): CharClass {
    if (at === text.length) return END_OF_TEXT;
    const unit = codeAt(text, at);
    if (unit < ASCII) return this.#ascii[unit] ?? this.#classify(unit);
    const code = this.isHalf(unit) ? (text.codePointAt(at) as number) : unit;
    return this.#byCode.get(code) ?? this.#classify(code);
  }

  /** A number for the class of a character past ASCII: 0 for the first that is asked about, and so on. */
  rankAt(text: string, at: number): number {
    const char = this.classAt(text, at);
    const rank = this.#ranks.get(char) ?? this.#ranks.size;
    this.#ranks.set(char, rank);
    return rank;
  }

  #classify(code: number): CharClass {
    const char = String.fromCodePoint(code);
    const widths = this.sets.map((set) => {
      if (typeof set === "string") return set === char ? 1 : 0;
      set.lastIndex = 0;
      return set.test(char) ? set.lastIndex : 0;
    });
    const key = widths.join("");
    const charClass = this.#byWidths.get(key) ?? { id: this.#byWidths.size + 1, widths };
    this.#byWidths.set(key, charClass);
    if (this.#byCode.size > MOST_CHARS) this.#byCode.clear();
    if (code < ASCII) this.#ascii[code] = charClass;
    else this.#byCode.set(code, charClass);
    return charClass;
  }
}
