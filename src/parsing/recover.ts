import type { TokenType } from "../dialects/dialect.js";
import { ParseError } from "../errors/parse-error.js";
import type { AnyTokenizer, Tokenizer } from "../tokenizer/tokenizer.js";
import { type Choice, isAt } from "./choice.js";

/** Where to collect errors, and where to go on after one. */
export interface RecoverOptions<T extends TokenType = TokenType> {
  /** Gets each error, unless the last one is at the same place. */
  errors: ParseError[];
  /** Tokens that end a rule, such as `";"`. Skipping stops after one. */
  after?: readonly Choice<T>[] | undefined;
  /** Tokens that belong to what follows, such as `"}"`. Skipping stops before one. */
  before?: readonly Choice<T>[] | undefined;
}

const PAIRS: readonly (readonly [opener: Choice, closer: Choice])[] = [
  ["{", "}"],
  ["[", "]"],
  ["(", ")"],
  [{ kind: "INDENT" }, { kind: "DEDENT" }],
];

/**
 * Runs `parse`. If that throws a ParseError, collects it, skips to where reading can go on, and
 * gives `undefined`. It always moves, so a loop over it ends: where it cannot, at a second error at
 * the end of the input, it throws. So it does past a limit.
 */
export function recover<T extends TokenType, StateName extends string, Result>(
  t: Tokenizer<T, StateName>,
  parse: (t: Tokenizer<T, StateName>) => Result,
  { errors, after = [], before = [] }: RecoverOptions<T>,
): Result | undefined {
  const { consumed } = t.scanner;
  try {
    return parse(t);
  } catch (error) {
    if (!(error instanceof ParseError) || error.code === "LIMIT_EXCEEDED") throw error;
    const isRepeat = errors.at(-1)?.start === error.start;
    const hasMoved = t.scanner.consumed > consumed;
    if (isRepeat && !hasMoved && t.atEnd()) throw error;
    if (!isRepeat) errors.push(error);
    skipTo(t, after, before, !hasMoved);
    return undefined;
  }
}

function skipTo(
  t: AnyTokenizer,
  after: readonly Choice[],
  before: readonly Choice[],
  mustMove: boolean,
): void {
  const atAny = (choices: readonly Choice[]): boolean => choices.some((choice) => isAt(t, choice));
  // A closer to stop at must be the enclosing one, so what opens on the way is skipped whole.
  const stops = [...after, ...before].map(nameOf);
  const pairs = PAIRS.filter(([, closer]) => stops.includes(nameOf(closer)));
  for (let depth = 0, isFirst = true; !t.atEnd(); isFirst = false) {
    const atNext = depth === 0 && atAny(before);
    if (atNext && !(isFirst && mustMove)) return;
    const closes = pairs.some(([, closer]) => isAt(t, closer));
    if (closes) depth = Math.max(depth - 1, 0);
    else if (pairs.some(([opener]) => isAt(t, opener))) depth++;
    // A stray closer is a mistake by itself.
    const isLast = depth === 0 && (atAny(after) || (atNext && closes));
    t.nextToken();
    if (isLast) return;
  }
}

function nameOf(choice: Choice): string {
  return typeof choice === "string" ? choice : choice.kind;
}
