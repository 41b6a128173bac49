import { ParseError } from "../../core/errors/parse-error.js";
import { quote } from "../../core/errors/printable.js";
import { parse } from "../text/parse.js";
import { checkName, isMessage, writeScalar } from "../text/stringify.js";
import type { Scalar } from "../text/terminals.js";

/**
 * The way to a value: `layer[2].param.lr_mult`, or `["layer", 2, "param", "lr_mult"]`. A selector
 * picks messages by a field: `layer[name="conv1"]`, or `["layer", { name: "conv1" }]`. An extension
 * or Any name keeps its brackets: `options.[my.ext].size`.
 */
export type Path = string | readonly (string | number | Selector)[];

/**
 * Picks the messages that have all these scalar values. A key is the name of a field, or a path
 * such as `a.b`.
 */
export interface Selector {
  readonly [name: string]: Scalar;
}

/** A field's name, and which of its values are meant: by default, all. */
export interface PathStep {
  readonly name: string;
  choice: number | Selector | undefined;
}

const SELECTOR = String.raw`\[ *([\w.]+) *= *("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w.+-]+) *\]`;
const PART = /* @__PURE__ */ new RegExp(
  String.raw`\[(\d+)\]|${SELECTOR}|(?:^|\.)(\w+)|\.?(\[[^\]]+\])`,
  "y",
);

/** The steps of a path. Throws a TypeError if it is malformed. */
export function parsePath(path: Path): PathStep[] {
  const steps: PathStep[] = [];
  for (const part of typeof path === "string" ? split(path) : path) {
    const last = steps.at(-1);
    const isChoice = isMessage(part) || (Number.isInteger(part) && (part as number) >= 0);
    if (typeof part === "string") {
      checkName(part);
      steps.push({ name: part, choice: undefined });
    } else if (last && last.choice === undefined && isChoice) {
      last.choice = part;
    } else {
      throw new TypeError("in a path, an index counts from 0, and it or a selector follows a name");
    }
  }
  if (steps.length === 0) throw new TypeError("a path cannot be empty");
  return steps;
}

/** Steps written as a path. */
export function printPath(steps: readonly PathStep[]): string {
  return steps.map(({ name, choice }) => name + printChoice(choice)).join(".");
}

function printChoice(choice: PathStep["choice"]): string {
  if (typeof choice !== "object") return choice === undefined ? "" : `[${choice}]`;
  return `[${Object.entries(choice).map(([name, value]) => `${name}=${writeScalar(value)}`)}]`;
}

function split(path: string): (string | number | Selector)[] {
  const parts: (string | number | Selector)[] = [];
  const refuse = (): never => {
    const examples = 'layer[2].name or layer[name="a"].type';
    throw new TypeError(`${quote(path, 200)} is not a path such as ${examples}`);
  };
  for (PART.lastIndex = 0; PART.lastIndex < path.length; ) {
    const [, index, key, value, name, bracketed] = PART.exec(path) ?? refuse();
    if (key === undefined) parts.push(name ?? bracketed ?? Number(index));
    else parts.push({ [key]: scalarIn(value) ?? refuse() });
  }
  return parts;
}

// A shell takes the quotes off `[name="a-1"]`. So an unquoted value that is not a valid scalar,
// such as `a-1`, is taken as a string.
function scalarIn(text: string): Scalar | undefined {
  try {
    return parse(`value: ${text}`).value as Scalar;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return /^["']/.test(text) ? undefined : text;
  }
}
