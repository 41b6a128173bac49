/** How the matches of a pattern can start. It may name too many characters, but never too few. */
interface Opening {
  /** Bit `n` stands for the character `n`; bit 128 for all past ASCII. */
  readonly chars: bigint;
  /** Whether a match can be empty. */
  readonly empty: boolean;
}

const PAST_ASCII = 1n << 128n;
const ANY_CHAR = (1n << 129n) - 1n;
const NOTHING: Opening = { chars: 0n, empty: true };

const GROUP = /\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?/y;
const ASSERTION = /[\^$]|\\[bB]/y;
const BACK_REFERENCE = /\\(?:[1-9]\d*|k<[^>]*>)/y;
const QUANTIFIER = /(?:[*+?]|\{\d+(?:,\d*)?\})\??/y;
const CLASS = /\[(?:[^\]\\]|\\.)*\]/sy;
const UNICODE_CHAR = /\\[pPu]\{[^}]*\}|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|[^\\]/suy;
const CHAR = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|0[0-7]{0,2}|.)|./sy;

/** Reads a pattern's source to find how its matches can start. */
export function openingOf({ source, flags }: RegExp): Opening {
  const unicode = /[uv]/.test(flags);
  let at = 0;

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0];
    at += text?.length ?? 0;
    return text;
  }

  // Trying out a Unicode class takes a millisecond, so it is only done for one that can be `first`.
  // alternatives = { term }, { "|", { term } }
  function alternatives(first: boolean): Opening {
    let chars = 0n;
    let empty = false;
    do {
      let emptySoFar = true;
      while (at < source.length && source[at] !== "|" && source[at] !== ")") {
        const next = term(first && emptySoFar);
        if (emptySoFar) chars |= next.chars;
        emptySoFar &&= next.empty;
      }
      empty ||= emptySoFar;
    } while (source[at++] === "|");
    return { chars, empty };
  }

  // term = atom, [ quantifier ]
  function term(first: boolean): Opening {
    const { chars, empty } = atom(first);
    return { chars, empty: /^(?:[*?]|\{0+\D)/.test(take(QUANTIFIER) ?? "") || empty };
  }

  function atom(first: boolean): Opening {
    const group = take(GROUP);
    if (group) {
      const looksAround = /[=!]$/.test(group);
      const inside = alternatives(first && !looksAround);
      if (looksAround) return NOTHING;
      // A group such as (?i:...) changes the flags.
      return /[a-z]:$/.test(group) ? { ...inside, chars: ANY_CHAR } : inside;
    }
    if (take(ASSERTION)) return NOTHING;
    if (take(BACK_REFERENCE)) return { chars: ANY_CHAR, empty: true };
    if (flags.includes("v") && (source[at] === "[" || /^\\p/.test(source.slice(at)))) return set();
    const text = take(CLASS) ?? (unicode ? take(UNICODE_CHAR) : undefined) ?? take(CHAR);
    if (!first) return { chars: 0n, empty: false };
    const single = new RegExp(text as string, flags.replace(/[gy]/g, ""));
    let chars = PAST_ASCII;
    for (let code = 0; code < 128; code++) {
      if (single.test(String.fromCharCode(code))) chars |= 1n << BigInt(code);
    }
    return { chars, empty: false };
  }

  // With the v flag, classes nest and can match whole strings.
  function set(): Opening {
    let depth = 0;
    do {
      const text = take(UNICODE_CHAR) ?? take(CHAR);
      depth += text === "[" ? 1 : text === "]" ? -1 : 0;
    } while (depth > 0);
    return { chars: ANY_CHAR, empty: false };
  }

  return alternatives(true);
}
