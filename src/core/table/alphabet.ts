// Groups characters into classes for a table's automaton. A "set" is one atom of a pattern, such as
// `[a-z]` or `x`. A "class" is all the characters that are in exactly the same sets, so the
// automaton can treat them alike. A character's class is worked out when the character is first
// met, by testing it against each set.
import { codeAt } from "../tokenizer/chars.js";

/** Characters that no pattern tells apart. */
export interface CharClass {
  /** Ids count from 1. The id 0 is that of `END_OF_TEXT`. */
  readonly id: number;
  /**
   * For each of `Alphabet.sets`, how many UTF-16 units of such a character the set matches: 0 if
   * the character is not in the set, 2 for a whole surrogate pair, and otherwise 1.
   */
  readonly widths: readonly number[];
}

/** The class of the end of the text, which is in no set. */
export const END_OF_TEXT: CharClass = { id: 0, widths: [] };

const ASCII = 128;

/** The most characters past ASCII whose classes are cached. Past this, the cache is emptied. */
const MOST_CHARS = 1 << 15;

/** The sets of characters that a table's patterns use, and the class of each character. */
export class Alphabet {
  /** Each set is either one literal character, or a sticky pattern that matches one character. */
  readonly sets: (string | RegExp)[] = [];
  /** Whether any pattern reads a surrogate pair as one character. */
  isUnicode = false;
  readonly #byName = new Map<string, number>();
  readonly #ranks = new Map<CharClass, number>();
  readonly #byWidths = new Map<string, CharClass>();
  readonly #ascii: CharClass[] = new Array(ASCII);
  readonly #byCode = new Map<number, CharClass>();

  /** The index in `sets` for an atom, such as `[a-z]`. The set is added if it is new. */
  setOf(source: string, flags: string): number {
    // Most atoms are one literal character, such as `a` or `\+`. Those are stored as strings, since
    // compiling a RegExp for each would slow the first use of a table.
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

  /**
   * Whether a UTF-16 unit is a surrogate, and some pattern reads a surrogate pair as one character.
   * The unit's class then depends on the unit next to it.
   */
  isHalf(unit: number): boolean {
    return this.isUnicode && (unit & 0xf800) === 0xd800;
  }

  /**
   * The class of the character at an index. For a surrogate pair, a pattern without the `u` flag is
   * tested against the first half only.
   */
  classAt(text: string, at: number): CharClass {
    if (at === text.length) return END_OF_TEXT;
    const unit = codeAt(text, at);
    if (unit < ASCII) return this.#ascii[unit] ?? this.#classify(unit);
    const code = this.isHalf(unit) ? (text.codePointAt(at) as number) : unit;
    return this.#byCode.get(code) ?? this.#classify(code);
  }

  /**
   * A small number for the class of the character at an index, which `moves.ts` uses to give
   * columns to characters past ASCII. Classes are numbered from 0, in the order in which this
   * method first sees them.
   */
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
