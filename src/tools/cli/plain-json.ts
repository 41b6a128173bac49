// Plain values as JSON, for the commands that print them. No schema is involved.
import { JsonPrinter, type Write } from "../../protobuf/convert/json-printer.js";

const BUFFER_SIZE = 1 << 16;

/**
 * Writes a plain value as JSON, with a line end. `unit` is one level of indentation, or "" for one
 * line.
 */
export function writeJson(value: unknown, sink: Write, unit?: string): void {
  buffered(sink, (write) => {
    writeValue(value, write, unit);
    write("\n");
  });
}

/**
 * Writes any plain value. Bytes become `{ "$bytes": base64 }`, so that they cannot be taken for a
 * string.
 */
export function writeValue(root: unknown, write: Write, unit?: string): void {
  const json = new JsonPrinter(write, unit);
  const open: { keys: string[] | undefined; values: unknown[]; done: number }[] = [];
  for (let value = root; ; ) {
    if (value instanceof Date) json.scalar(value.toISOString());
    else if (value instanceof Uint8Array) {
      // A field's name cannot contain "$", so this object cannot be taken for a message.
      write('{ "$bytes": ');
      json.scalar(value);
      write(" }");
    } else if (typeof value === "object" && value !== null) {
      const keys = Array.isArray(value) ? undefined : Object.keys(value);
      open.push({ keys, values: Array.isArray(value) ? value : Object.values(value), done: 0 });
      json.open(keys ? "{" : "[");
    } else json.scalar(value);

    let level = open.at(-1);
    for (; level && level.done === level.values.length; level = open.at(-1)) {
      json.close(open.pop()?.keys ? "}" : "]");
    }
    if (!level) return;
    json.next(level.keys?.[level.done]);
    value = level.values[level.done++];
  }
}

/** Runs `produce`, and passes the many small pieces that it writes on as a few large ones. */
export function buffered<Result>(sink: Write, produce: (write: Write) => Result): Result {
  let buffer = "";
  const result = produce((piece) => {
    buffer += piece;
    if (buffer.length < BUFFER_SIZE) return;
    sink(buffer);
    buffer = "";
  });
  sink(buffer);
  return result;
}
