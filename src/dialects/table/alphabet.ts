// The sets of characters that a table's patterns name, and the classes into which they cut Unicode.
// A character is put in its class when it is first met, by asking the engine about each set.
import { codeAt } from "../chars.js";

/** Characters that no pattern tells apart. */
export interface CharClass {
  /** From 1. The end of the text has 0. */
  readonly id: number;
  /** For each set, how many UTF-16 units it takes here: none, one, or a surrogate pair. */
  readonly widths: readonly number[];
}

/** The class of the end of the text, which is in no set. */
export const END_OF_TEXT: CharClass = { id: 0, widths: [] };

/** A table of moves has a column for each ASCII character, then one for each of a few classes. */
export const enum Column {
  FirstWide = 128,
  Count = 176,
}

/** The classes of this many characters are remembered. */
const MOST_CHARS = 1 << 15;

/** The characters of a table. */
export class Alphabet {
  /** Each is one character, or a sticky pattern for one. */
  readonly sets: (string | RegExp)[] = [];
  /** Whether any pattern reads a surrogate pair as one character. */
  isUnicode = false;
  /** The column of each UTF-16 unit past ASCII, or 0. */
  readonly columns = new Uint8Array(1 << 16);
  readonly #byName = new Map<string, number>();
  readonly #byClass = new Map<CharClass, number>();
  readonly #byWidths = new Map<string, CharClass>();
  readonly #ascii: CharClass[] = new Array(Column.FirstWide);
  readonly #byCode = new Map<number, CharClass>();

  /** The index of the set that the source of one atom stands for. */
  setOf(source: string, flags: string): number {
    // Most sets are one plain character, and to compile a pattern for each would slow the start.
    const isPlain =
      /^(?=[ -~]+$)(?:\\\W|[^.])$/.test(source) && !(flags.includes("i") && /\w/.test(source));
    const name = isPlain ? source.slice(-1) : source + flags;
    const index =
      this.#byName.get(name) ?? this.sets.push(isPlain ? name : new RegExp(source, flags)) - 1;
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
    if (unit < Column.FirstWide) return this.#ascii[unit] ?? this.#classify(unit);
    const code = this.isHalf(unit) ? (text.codePointAt(at) as number) : unit;
    return this.#byCode.get(code) ?? this.#classify(code);
  }

  /** The column for the character at an index, or 0 if it has none. */
  columnAt(text: string, at: number): number {
    const unit = codeAt(text, at);
    if (unit < Column.FirstWide) return Math.max(unit, 0);
    if (this.isHalf(unit)) return 0;
    const char = this.classAt(text, at);
    const column = this.#byClass.get(char) ?? Column.FirstWide + this.#byClass.size;
    this.#byClass.set(char, column);
    if (column < Column.Count) this.columns[unit] = column;
    return this.columns[unit];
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
    if (code < Column.FirstWide) this.#ascii[code] = charClass;
    else this.#byCode.set(code, charClass);
    return charClass;
  }
}
