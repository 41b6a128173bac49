import { RECURSION_LIMIT, type ReadOptions } from "./options.js";
import {
  allOf,
  checkValue,
  fieldsIn,
  isMessage,
  type NewMessage,
  type NewValue,
  writeScalar,
} from "./values.js";

/** The options of `stringify`. */
export interface StringifyOptions extends Pick<ReadOptions, "recursionLimit"> {
  /**
   * Which arrays are written as `[a, b]` and not as a field that repeats. `"needed"`, the default,
   * is those of one value, which `parse` would not give back as an array. `"scalars"` adds all
   * arrays of scalars. An empty array is always `[]`.
   */
  lists?: "needed" | "scalars" | "never" | undefined;
}

/** Writes a message as text format, in the layout of `format`. Anything else is a TypeError. */
export function stringify(message: NewMessage, options: StringifyOptions = {}): string {
  const { lists = "needed", recursionLimit = RECURSION_LIMIT } = options;
  if (!isMessage(message)) throw new TypeError("the top level of text format is a message");
  if (!["needed", "scalars", "never"].includes(lists)) {
    throw new TypeError('lists must be "needed", "scalars" or "never"');
  }
  checkValue(message, recursionLimit + 1);

  function isList(values: readonly NewValue[]): boolean {
    if (values.length === 0 || lists === "never") return values.length === 0;
    return values.length === 1 || (lists === "scalars" && !values.some(isMessage));
  }

  function writeValue(value: NewValue, indent: string): string {
    if (!isMessage(value)) return writeScalar(value);
    const fields = writeFields(value, `${indent}  `);
    return fields ? `{\n${fields}${indent}}` : "{}";
  }

  function writeList(values: readonly NewValue[], indent: string): string {
    if (!values.some(isMessage)) return `[${values.map(writeScalar).join(", ")}]`;
    return `[\n${indent}  ${writeValue(values[0], `${indent}  `)}\n${indent}]`;
  }

  function writeFields(fields: NewMessage, indent: string): string {
    let text = "";
    for (const [name, values] of fieldsIn(fields)) {
      const asList = Array.isArray(values) && isList(values);
      if (asList) text += `${indent}${name}: ${writeList(values, indent)}\n`;
      for (const value of asList ? [] : allOf(values)) {
        text += `${indent}${name}${isMessage(value) ? "" : ":"} ${writeValue(value, indent)}\n`;
      }
    }
    return text;
  }

  return writeFields(message, "");
}
