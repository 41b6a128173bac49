import type { Problem } from "../../errors/problem.js";
import { textOf } from "../chars.js";
import type { Cursor, Dialect, Literals, TokenType } from "../dialect.js";
import { Brackets } from "./brackets.js";
import { contextOf, inside, layoutOf } from "./layout.js";
import { LayoutScanner } from "./scan.js";

/** The tokens that `indented` adds. Their value is their text, and only a `NEWLINE` has any. */
export type LayoutToken =
  TokenType<"NEWLINE", string> | TokenType<"INDENT", string> | TokenType<"DEDENT", string>;

/** The options of `indented`. */
export interface IndentedOptions {
  /** The closer of each bracket inside which line ends do not count. Default: `()`, `[]`, `{}`. */
  readonly brackets?: Readonly<Record<string, string>> | undefined;
}

const LABELS: ReadonlyMap<string, string> = /* @__PURE__ */ new Map([
  ["NEWLINE", "the end of the line"],
  ["INDENT", "an indented block"],
  ["DEDENT", "the end of the block"],
]);

/**
 * Adds Python's layout to a dialect: `NEWLINE` after each line that has tokens, `INDENT` before one
 * that is further in, and a `DEDENT` for each block that ends.
 */
export function indented<T extends TokenType, StateName extends string = string>(
  dialect: Dialect<T, StateName>,
  options?: IndentedOptions,
): Dialect<T | LayoutToken, StateName>;
export function indented(dialect: Dialect, options: IndentedOptions = {}): Dialect {
  const { brackets = { "(": ")", "[": "]", "{": "}" } } = options;
  const scanner = new LayoutScanner(dialect, new Brackets(dialect, brackets));
  const problem = unlessOwn((token) => dialect.problem?.(token));
  const value = (token: Cursor) => dialect.value(token);
  return {
    ...dialect,
    scan: (cursor) => scanner.scan(cursor),
    value: (token) => (isOwn(token) ? textOf(token) : inside(token, value)),
    literals: wrapLiterals(dialect.literals),
    problem: (token) =>
      isOwn(token) && token.kind === "INVALID" ? badIndent(token) : problem(token),
    label: (kind) => LABELS.get(kind) ?? dialect.label?.(kind),
    spells: (token, text) => inside(token, () => dialect.spells?.(token, text) ?? false),
    escapeAt: (token, index) =>
      inside(token, () => dialect.escapeAt?.(token, index) ?? [token.start, token.end]),
    enterState(name, outer) {
      const layout = layoutOf(outer);
      const context = dialect.enterState?.(name, layout.context) ?? layout.context;
      return contextOf({ ...layout, context });
    },
  };
}

function isOwn(token: Cursor): boolean {
  return layoutOf(token.context).isOwn;
}

/** Keeps a function of the dialect inside from the tokens that it did not make. */
function unlessOwn<Result>(read: (token: Cursor) => Result): (token: Cursor) => Result | undefined {
  return (token) => (isOwn(token) ? undefined : inside(token, read));
}

function wrapLiterals(literals: Literals): Literals {
  return {
    minus: literals.minus,
    joinsStrings: literals.joinsStrings,
    identifier: unlessOwn((token) => literals.identifier(token)),
    integer: unlessOwn((token) => literals.integer(token)),
    float: unlessOwn((token) => literals.float(token)),
    boolean: unlessOwn((token) => literals.boolean(token)),
    string: unlessOwn((token) => literals.string(token)),
    bytes: unlessOwn((token) => literals.bytes(token)),
  };
}

function badIndent({ context, text, start }: Cursor): Problem {
  const { badIndent: indent, block } = layoutOf(context);
  const isBetween = block.indent.startsWith(indent);
  const reason = isBetween
    ? "this indentation matches no enclosing block"
    : "this indentation mixes tabs and spaces differently from its block";
  // A comment may stand between the indentation and the token.
  const from = text.endsWith(indent, start) ? start - indent.length : start;
  return { code: "INVALID_INDENT", reason, start: from };
}
