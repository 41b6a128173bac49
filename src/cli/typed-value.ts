import type { Document } from "../document/document.js";
import { parsePath, printPath } from "../document/path.js";
import { buildTree, type Entry, isQuoted, listIn, print, valuesIn } from "../document/tree.js";
import { type Given, Verbatim } from "../document/values.js";
import { ParseError } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { type FieldPlan, Kind } from "../message/plan.js";
import { Failure } from "../project/failure.js";
import { writeScalar } from "../textproto/values.js";

/** What tells how a value on the command line is meant. */
interface Target {
  readonly doc: Document;
  readonly path: string;
  /** From the schema, if there is one. */
  readonly field: FieldPlan | undefined;
  readonly isString: boolean | undefined;
}

/** A value is text format as typed, except that one for a string needs no quotes. */
export function valueToSet(typed: string, { doc, path, field, isString }: Target): Given | Given[] {
  const steps = parsePath(path);
  const { name, choice } = steps[steps.length - 1];
  const fieldPath = printPath([...steps.slice(0, -1), { name, choice: undefined }]);
  const [olds = []] = [path, fieldPath].filter((at) => doc.has(at)).map((at) => doc.entriesAt(at));
  const [old] = olds.flatMap(valuesIn);
  const replacesString = old !== undefined && isQuoted(old);
  const wantsString = field
    ? field.kind === Kind.String || field.kind === Kind.Bytes
    : replacesString;
  const takesList =
    choice === undefined && (field ? field.repeated : olds.length > 1 || olds.some(listIn));

  const entry = isString ? undefined : parseValue(typed);
  const items = entry && listIn(entry)?.entries;
  const isLiteral = entry && (items ? takesList && items.every(isQuoted) : isQuoted(entry));
  if (isString || (wantsString && !isLiteral)) {
    // The document would write a plain string without quotes where an identifier stands.
    return replacesString ? typed : new Verbatim(writeScalar(typed));
  }
  if (!entry) {
    throw new Failure(`${quote(typed)} is not a value of text format; for a string, add --string`);
  }
  return items?.map(verbatim) ?? verbatim(entry);
}

/** The entry for a text that is one value and nothing else. */
function parseValue(typed: string): Entry | undefined {
  try {
    const [entry] = buildTree(`value:\n${typed}`, "\n", {}).entries;
    return print(entry.value) === typed.trim() ? entry : undefined;
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

function verbatim({ value }: Entry): Verbatim {
  return new Verbatim(print(value));
}
