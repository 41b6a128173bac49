import { quote } from "../../errors/printable.js";
import { isBracketedName } from "../bracketed-name.js";

/**
 * The way to a value: `layer[2].param.lr_mult`, or `["layer", 2, "param", "lr_mult"]`. An extension
 * or Any name keeps its brackets: `options.[my.ext].size`.
 */
export type Path = string | readonly (string | number)[];

/** A field's name, and which of its values is meant. */
export interface PathStep {
  readonly name: string;
  index: number | undefined;
}

const PART = /\[(\d+)\]|(?:^|\.)(\w+)|\.?(\[[^\]]+\])/y;
const PLAIN_NAME = /^(?:[A-Za-z_]\w*|0|[1-9]\d*)$/;

/** Throws a TypeError unless a text is a field name, so that it cannot add other text to a file. */
export function checkName(name: string): void {
  const [, inner] = /^\[(.*)\]$/.exec(name) ?? [];
  const isName = inner === undefined ? PLAIN_NAME.test(name) : isBracketedName(inner);
  if (!isName) throw new TypeError(`${quote(name)} is not a field name`);
}

/** The steps of a path. Throws a TypeError if it is malformed. */
export function parsePath(path: Path): PathStep[] {
  const steps: PathStep[] = [];
  for (const part of typeof path === "string" ? split(path) : path) {
    const last = steps.at(-1);
    if (typeof part === "string") {
      checkName(part);
      steps.push({ name: part, index: undefined });
    } else if (last && last.index === undefined && Number.isInteger(part) && part >= 0) {
      last.index = part;
    } else throw new TypeError(`the index ${part} in a path must count from 0 and follow a name`);
  }
  if (steps.length === 0) throw new TypeError("a path cannot be empty");
  return steps;
}

/** Steps written as a path. */
export function printPath(steps: readonly PathStep[]): string {
  return steps
    .map(({ name, index }) => (index === undefined ? name : `${name}[${index}]`))
    .join(".");
}

function split(path: string): (string | number)[] {
  const parts: (string | number)[] = [];
  for (PART.lastIndex = 0; PART.lastIndex < path.length; ) {
    const match = PART.exec(path);
    if (!match) throw new TypeError(`${quote(path, 200)} is not a path such as "layer[2].name"`);
    parts.push(match[2] ?? match[3] ?? Number(match[1]));
  }
  return parts;
}
