import { type Alternatives, parsePattern, type Term } from "./syntax.js";

/** How the matches of a pattern can start. It may name too many characters, but never too few. */
interface Opening {
  /** Bit `n` stands for the character `n`; bit 128 for all past ASCII. */
  readonly chars: bigint;
  /** Whether a match can be empty. */
  readonly empty: boolean;
}

const PAST_ASCII = 1n << 128n;
const ANY_CHAR = (1n << 129n) - 1n;

/** Reads a pattern's source to find how its matches can start. */
export function openingOf(pattern: RegExp): Opening {
  return ofAlternatives(parsePattern(pattern), pattern.flags.replace(/[gy]/g, ""));
}

function ofAlternatives(alternatives: Alternatives, flags: string): Opening {
  let chars = 0n;
  let empty = false;
  for (const terms of alternatives) {
    const canBeEmpty = terms.every((term) => {
      const opening = ofAtom(term, flags);
      chars |= opening.chars;
      return opening.empty || term.fewest === 0;
    });
    empty ||= canBeEmpty;
  }
  return { chars, empty };
}

function ofAtom({ type, source, body }: Term, flags: string): Opening {
  switch (type) {
    case "char":
      return { chars: charsOf(new RegExp(source, flags)), empty: false };
    case "strings":
    case "reference":
      return { chars: ANY_CHAR, empty: type === "reference" };
    case "group": {
      const inside = ofAlternatives(body, flags);
      // A group such as (?i:...) changes the flags.
      return /[a-z-]:$/.test(source) ? { ...inside, chars: ANY_CHAR } : inside;
    }
    default:
      return { chars: 0n, empty: true };
  }
}

function charsOf(single: RegExp): bigint {
  let chars = PAST_ASCII;
  for (let code = 0; code < 128; code++) {
    if (single.test(String.fromCharCode(code))) chars |= 1n << BigInt(code);
  }
  return chars;
}
